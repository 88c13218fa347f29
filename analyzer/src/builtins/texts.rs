//! Strings, regular expressions, and code that is made of text.

use super::Call;
use crate::domain::{Name, Slot, Types, Value, strings};
use crate::flow::Goal;
use crate::machine::{Arguments, Kind, Machine};

impl Machine<'_> {
    pub(super) fn text_function(&mut self, call: Call) -> Option<Value> {
        let each = |change: fn(&str) -> String| {
            Some(call.this.constants()?.iter().map(|it| Name::from(&change(it))).collect())
        };
        match call.name {
            "@call" => Some(self.texts(&call.argument(0))),
            "toLowerCase" => each(str::to_lowercase),
            "toUpperCase" => each(str::to_uppercase),
            "split" => {
                let (separator, texts) = (call.argument(0), call.this.constants());
                let (Some([separator]), Some([text])) = (separator.constants(), texts) else { return None };
                let parts = text.split(separator.as_str()).map(|part| Name::from(part).into());
                (!separator.is_empty() && !call.arguments.has(1))
                    .then(|| self.array_of(call.name, Arguments::of(parts)))
            }
            "match" | "exec" => Some(self.new_match().or(Types::NULL)),
            "matchAll" => {
                let found = self.new_match();
                Some(self.new_host("Iterator", Some(found)).into())
            }
            "replace" | "replaceAll" => {
                let arguments = Arguments { known: vec![Value::any_string()], more: Some(Value::data()) };
                self.repeat(false, |this, _| this.call(&call.argument(1), &Value::undefined(), &arguments));
                Some(Value::any_string())
            }
            _ => None,
        }
    }

    fn new_match(&mut self) -> Value {
        let captured = Value::any_string().or(Types::QUIET_UNDEFINED);
        let groups = self.instance("Object").with(Slot::Others, captured.clone());
        let groups = Value::from(self.allocate("groups", Kind::Plain, groups)).or(Types::QUIET_UNDEFINED);
        let found =
            self.instance("Array").with(Slot::Elements, captured).with("groups", groups).with("indices", Value::data());
        self.allocate("match", Kind::Array, found.with("index", Types::NUMBER).with("input", Value::any_string()))
            .into()
    }

    /// `eval`. Constant code is followed, and text in brackets is taken for JSON.
    pub(super) fn evaluate(&mut self, code: &Value) -> Value {
        let mut others = code.clone().without(Types::VAGUE);
        others.strings.clear();
        let texts = code.strings.iter().copied().chain(code.may_be(Types::VAGUE).then(strings::any));
        self.either(texts.map(Some).chain([None]), |this, text| match text {
            None => others.clone(),
            Some(text) if strings::is_constant(&text) => {
                let (script, global) = (this.scripts.made(&text, Goal::Eval, &this.page.base), this.global());
                this.run_script(&script, global.into(), Arguments::default())
            }
            Some(text) if text.replace([strings::HOLE, ' '], "") == "()" => Value::data(),
            Some(_) => this.run_unknown_text("`eval` of text that is not known"),
        })
    }

    /// `new Function`, whose last argument is the body.
    pub(super) fn function_from_texts(&mut self, arguments: &Arguments) -> Value {
        let only_constant = |value: &Value| match value.constants()? {
            [text] => Some(text.to_string()),
            _ => None,
        };
        let texts: Option<Vec<String>> = arguments.known.iter().map(only_constant).collect();
        let Some(mut texts) = texts.filter(|_| arguments.more.is_none()) else {
            return self.run_unknown_text("a function made of text that is not known");
        };
        let body = texts.pop().unwrap_or_default();
        self.evaluate(&Name::from(&format!("(function ({}\n) {{\n{body}\n}})", texts.join(","))).into())
    }

    /// Such code may change anything, and listen for anything.
    pub(crate) fn run_unknown_text(&mut self, what: &'static str) -> Value {
        self.unmodelled(what);
        (self.heap.is_blurred, self.page.has_unknown_code) = (true, true);
        Value::unknown()
    }
}
