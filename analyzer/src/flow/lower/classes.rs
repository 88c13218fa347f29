//! Classes and object literals.

use oxc_ast::ast::{self, Class, ClassElement, Expression, MethodDefinitionKind, ObjectPropertyKind, PropertyKind};
use oxc_span::GetSpan;

use super::Lowering;
use crate::domain::{Name, Value};
use crate::flow::{Calling, Definition, Form, Item, Operation, PropertyKey, Register, THIS, Use};

impl<'a> Lowering<'a> {
    /// The values come before the object, so that one which is only half made is never there across an `await`.
    pub(super) fn object(&mut self, it: &'a ast::ObjectExpression<'a>) -> Register {
        let object = self.register();
        let parts = Vec::from_iter(it.properties.iter().map(|property| match property {
            ObjectPropertyKind::SpreadProperty(spread) => (None, Some(self.expression(&spread.argument))),
            ObjectPropertyKind::ObjectProperty(property) => {
                let key = self.key(&property.key);
                let value = match &property.value {
                    _ if property.method || property.kind != PropertyKind::Init => None,
                    Expression::Identifier(name) if property.shorthand => Some(self.load(name, Use::Plain)),
                    value => Some(self.named_expression(value, name_of(key))),
                };
                (Some(key), value)
            }
        }));
        let site = self.place(it.span);
        self.emit(Operation::Object(object, site));
        for (property, part) in it.properties.iter().zip(parts) {
            let operation = match (property, part) {
                (ObjectPropertyKind::SpreadProperty(spread), (_, Some(source))) => {
                    Operation::Assign(object, source, Vec::new(), self.place(spread.span))
                }
                (_, (Some(key), Some(value))) => Operation::Define(object, key, value, Definition::Value),
                (ObjectPropertyKind::ObjectProperty(property), (Some(key), None))
                    if let Expression::FunctionExpression(method) = &property.value =>
                {
                    let definition = match property.kind {
                        PropertyKind::Init => Definition::Value,
                        PropertyKind::Get => Definition::Getter,
                        PropertyKind::Set => Definition::Setter,
                    };
                    Operation::Define(
                        object,
                        key,
                        self.function(method, name_of(key), Form::Method, Some(object)),
                        definition,
                    )
                }
                _ => continue,
            };
            self.emit(operation);
        }
        self.builder.next_register = object + 1;
        object
    }

    pub(super) fn key(&mut self, key: &'a ast::PropertyKey<'a>) -> PropertyKey {
        match (key.static_name(), key.private_name(), key.as_expression()) {
            (Some(name), ..) => PropertyKey::Named((*name).into()),
            (_, Some(name), _) => PropertyKey::Named(format!("#{name}").into()),
            (.., Some(expression)) => PropertyKey::Computed(self.expression(expression)),
            _ => PropertyKey::Computed(self.constant(Value::unknown())),
        }
    }

    pub(super) fn class(&mut self, it: &'a Class<'a>, name: Name) -> Register {
        let class = self.constant(Value::unknown());
        if !self.is_left_out(it.span) {
            let name = it.id.as_ref().map_or(name, |id| id.name.as_str().into());
            self.in_scope(it.scope_id(), it.span, |this| this.define_class(it, name, class));
        }
        class
    }

    fn define_class(&mut self, it: &'a Class<'a>, name: Name, class: Register) {
        let parent = it.heritage.as_ref().map(|heritage| self.expression(&heritage.expression));
        let site = self.place(it.body.span);
        let prototype = self.compute(|into| Operation::Object(into, site));
        let constructor = self.constructor(it, name, prototype);
        let fields = self.fields(it, false, prototype);
        self.emit(Operation::Class { constructor, prototype, parent, fields });
        for element in &it.body.body {
            let ClassElement::MethodDefinition(method) = element else { continue };
            let definition = match method.kind {
                MethodDefinitionKind::Constructor => continue,
                MethodDefinitionKind::Method => Definition::Value,
                MethodDefinitionKind::Get => Definition::Getter,
                MethodDefinitionKind::Set => Definition::Setter,
            };
            let (home, key) = (if method.r#static { constructor } else { prototype }, self.key(&method.key));
            let value = self.function(&method.value, name_of(key), Form::Method, Some(home));
            self.emit(Operation::Define(home, key, value, definition));
        }
        self.emit(Operation::Copy(class, constructor));
        if let Some(id) = &it.id {
            self.initialize(id, class);
        }
        if let Some(callee) = self.fields(it, true, constructor) {
            let calling = Calling::Method(class, None);
            self.compute(|into| Operation::Call { into, callee, calling, arguments: Vec::new(), site });
        }
    }

    fn constructor(&mut self, it: &'a Class<'a>, name: Name, prototype: Register) -> Register {
        let is_derived = it.heritage.is_some();
        let written = it.body.body.iter().find_map(|element| match element {
            ClassElement::MethodDefinition(method) if method.kind.is_constructor() => Some(&method.value),
            _ => None,
        });
        if let Some(written) = written {
            return self.function(written, name, Form::Constructor { is_derived }, Some(prototype));
        }
        let implied = self.build(name, it.span, Form::Constructor { is_derived }, |this, function| {
            if is_derived {
                let (site, calling, callee) = (function.site, Calling::Super, this.compute(Operation::Callee));
                let arguments = vec![Item::Spread(this.compute(|into| Operation::Arguments(into, 0, site)))];
                this.compute(|into| Operation::Call { into, callee, calling, arguments, site });
            }
        });
        self.closure(implied, Some(prototype))
    }

    /// A function that defines the fields on its `this`, if there are any.
    fn fields(&mut self, it: &'a Class<'a>, are_static: bool, home: Register) -> Option<Register> {
        let is_wanted = |element: &&ClassElement| match element {
            ClassElement::PropertyDefinition(field) => field.r#static == are_static,
            other => are_static && matches!(other, ClassElement::StaticBlock(_)),
        };
        let first = it.body.body.iter().find(is_wanted)?;
        let index = self.build("(fields)".into(), first.span(), Form::Method, |this, _| {
            for element in it.body.body.iter().filter(is_wanted) {
                if let ClassElement::StaticBlock(block) = element {
                    this.in_scope(block.scope_id(), block.span, |this| this.statements(&block.body));
                } else if let ClassElement::PropertyDefinition(field) = element {
                    let key = this.key(&field.key);
                    let value = match &field.value {
                        Some(value) => this.named_expression(value, name_of(key)),
                        None => this.constant(Value::undefined()),
                    };
                    this.emit(Operation::Define(THIS, key, value, Definition::Value));
                }
            }
        });
        Some(self.closure(index, Some(home)))
    }
}

fn name_of(key: PropertyKey) -> Name {
    if let PropertyKey::Named(name) = key { name } else { Name::default() }
}
