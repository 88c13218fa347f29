//! Built-in functions. Those that move values or call back are written out here, and the rest go by their types.

mod arrays;
mod collections;
mod declared;
mod items;
mod objects;
mod promises;
mod texts;

use crate::api::{GLOBALS, Member};
use crate::domain::{Types, Value};
use crate::machine::{Arguments, Machine};

const SEARCHES: [&str; 6] = ["includes", "indexOf", "startsWith", "endsWith", "has", "localeCompare"];

/// One call of a built-in.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub(crate) member: Member,
    pub(crate) name: &'static str,
    pub(crate) this: &'a Value,
    pub(crate) arguments: &'a Arguments,
}

impl Call<'_> {
    pub(crate) fn argument(&self, position: usize) -> Value {
        self.arguments.get(position)
    }
}

impl Machine<'_> {
    pub(crate) fn call_native(&mut self, member: Member, this: &Value, arguments: &Arguments) -> Value {
        let call = Call { member, name: member.name, this, arguments };
        if self.check_arguments(call) {
            return self.declared(member.result, this);
        }
        self.may_throw();
        if SEARCHES.contains(&member.name) {
            self.note_compared(&call.argument(0));
        }
        let result = match member.owner {
            "Array" | "Iterator" => self.array_method(call),
            "NodeList" if member.name != "item" => self.array_method(call),
            "ArrayConstructor" => self.array_function(call),
            "Map" | "WeakMap" | "Set" | "WeakSet" => self.collection_method(call),
            "MapConstructor" | "WeakMapConstructor" | "SetConstructor" | "WeakSetConstructor" => {
                self.new_collection(call)
            }
            "ObjectConstructor" | "Object" | "JSON" => self.object_function(call),
            "Promise" | "PromiseConstructor" => self.promise_function(call),
            "String" | "RegExp" | "StringConstructor" => self.text_function(call),
            "Function" => self.function_method(call),
            "FunctionConstructor" => Some(self.function_from_texts(arguments)),
            "BooleanConstructor" if member.name == "@call" => Some(Types::BOOLEAN.into()),
            GLOBALS if member.name == "eval" => Some(self.evaluate(&call.argument(0))),
            _ => self.browser_function(call),
        };
        result.unwrap_or_else(|| self.call_declared(call))
    }

    fn function_method(&mut self, call: Call) -> Option<Value> {
        let (this, rest) = (call.argument(0), call.arguments.from(1));
        Some(match call.name {
            "call" => self.call(call.this, &this, &rest),
            "apply" => {
                let list = call.argument(1);
                let mut arguments = self.arguments_in(&list.clone().without(Types::NULLISH));
                if list.may_be(Types::NULLISH) && arguments.has(0) {
                    arguments.forget_positions();
                }
                self.call(call.this, &this, &arguments)
            }
            "bind" => self.bind(call.this, this, rest),
            _ => return None,
        })
    }
}
