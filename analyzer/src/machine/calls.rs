//! Calls of all that can be called, and `new`.

use super::recursion::Invocation;
use super::{Kind, Machine};
use crate::domain::{Address, Key, Object, Slot, Types, Value};
use crate::flow::{Calling, Form, Use};
use crate::report::WarningKind;

#[derive(Debug, Clone, Default)]
pub(crate) struct Arguments {
    pub(crate) known: Vec<Value>,
    /// What any number of further ones may be.
    pub(crate) more: Option<Value>,
}

impl Arguments {
    pub(crate) fn of(known: impl IntoIterator<Item = Value>) -> Self {
        Self { known: known.into_iter().collect(), more: None }
    }

    pub(crate) fn any(value: Value) -> Self {
        Self { known: Vec::new(), more: Some(value) }
    }

    pub(crate) fn get(&self, position: usize) -> Value {
        let further = || self.more.clone().map_or(Value::undefined(), |more| more.or(Types::QUIET_UNDEFINED));
        self.known.get(position).cloned().unwrap_or_else(further)
    }

    pub(crate) fn has(&self, position: usize) -> bool {
        position < self.known.len() || self.more.is_some()
    }

    pub(crate) fn from(&self, position: usize) -> Self {
        Self { known: self.known.iter().skip(position).cloned().collect(), more: self.more.clone() }
    }

    pub(crate) fn all(&self) -> Value {
        self.known.iter().chain(&self.more).cloned().collect()
    }

    pub(crate) fn push(&mut self, value: Value) {
        match &mut self.more {
            Some(more) => more.join(&value),
            None => self.known.push(value),
        }
    }

    pub(crate) fn extend(&mut self, others: Self) {
        others.known.into_iter().for_each(|value| self.push(value));
        others.more.inspect(|more| self.more.get_or_insert_default().join(more));
    }

    pub(crate) fn forget_positions(&mut self) {
        *self = Self::any(self.all());
    }
}

impl Machine<'_> {
    pub(super) fn call_at_site(
        &mut self,
        callee: &Value,
        calling: Calling,
        this: Value,
        arguments: &Arguments,
    ) -> Value {
        let parent = (calling == Calling::Super).then(|| self.known(self.entry(callee, Slot::Prototype)));
        let target = parent.as_ref().unwrap_or(callee);
        let wrong = self.without_objects_where(target, Kind::is_callable).without(Types::UNKNOWN);
        let can_run = target.may_be(Types::UNKNOWN) || wrong.objects.len() < target.objects.len();
        let is_loud = !wrong.is_only(Types::QUIET_NULLISH) && !target.may_be(Types::VAGUE);
        // A key that is worked out seems to reach more properties than it does.
        let is_doubtful = can_run && (self.is_speculating || matches!(calling, Calling::Method(_, None)));
        if is_loud && !is_doubtful && !(self.is_speculating && wrong.is_only(Types::NULLISH)) {
            // No guard keeps a number from being called.
            let name = if wrong.is_only(Types::NULLISH) { self.quote(|it| it.focus) } else { String::new() };
            self.note_guards(name.trim_matches('`').into());
            let message = |this: &mut Self| {
                format!("{} {{is}} {}, not a function", this.quote(|it| it.subject), this.describe(&wrong))
            };
            self.fail(WarningKind::NotAFunction, message);
        }
        if !wrong.is_bottom() {
            self.doubt();
        }
        if !can_run {
            let recovered = self.recover(self.is_speculating || target.may_be(Types::DATA));
            if !recovered.is_bottom() {
                self.escape(&arguments.all());
            }
            return recovered;
        }
        self.pass(!target.may_be(Types::UNKNOWN));
        let site = self.site;
        let result = match calling {
            Calling::Function => self.call(target, &Value::undefined(), arguments),
            Calling::Method(_, Some(name)) if target.objects.len() > 1 => {
                // Each method gets only the receivers that have it.
                self.each_callee(target, |machine, method| {
                    let mut own = this.clone();
                    own.objects.retain(|it| {
                        method.is_none_or(|method| {
                            machine.find(&(*it).into(), name, Use::Called).objects.contains(&method)
                        })
                    });
                    machine.invoke(method, &if own.is_bottom() { this.clone() } else { own }, arguments)
                })
            }
            Calling::Method(..) => self.call(target, &this, arguments),
            Calling::New => self.construct(target, arguments),
            Calling::Super => {
                let made =
                    self.each_callee(target, |machine, parent| machine.initialize_instance(parent, &this, arguments));
                if made.is_bottom() || self.add_fields(callee, &this).is_bottom() { Value::default() } else { this }
            }
        };
        self.site = site;
        self.infer(&result);
        result
    }

    /// `None` stands for a function that is not known.
    fn each_callee(&mut self, callee: &Value, run: impl FnMut(&mut Self, Option<Address>) -> Value) -> Value {
        let known = self.objects_where(callee, Kind::is_callable).objects.into_iter().map(Some);
        self.either(known.chain(callee.may_be(Types::UNKNOWN).then_some(None)), run)
    }

    pub(crate) fn call(&mut self, callee: &Value, this: &Value, arguments: &Arguments) -> Value {
        self.each_callee(callee, |machine, address| machine.invoke(address, this, arguments))
    }

    /// For a call that may not take place. The code goes on in any case.
    pub(crate) fn call_maybe(&mut self, callee: &Value, this: &Value, arguments: &Arguments) {
        if !callee.is_bottom() {
            self.either(
                [true, false],
                |machine, calls| if calls { machine.call(callee, this, arguments) } else { Value::undefined() },
            );
        }
    }

    fn invoke(&mut self, address: Option<Address>, this: &Value, arguments: &Arguments) -> Value {
        let Some(address) = address else { return self.call_unknown(this, arguments) };
        let callee = Value::from(address);
        match self.kind(address).clone() {
            Kind::Function(function) => {
                let this = match function.form {
                    Form::Arrow => self.known(self.entry(&callee, Slot::This)),
                    _ if !function.is_strict && this.may_be(Types::NULLISH) => {
                        this.clone().without(Types::NULLISH).or(self.global())
                    }
                    _ => this.clone(),
                };
                self.call_function(&function, Invocation { callee, this, arguments: arguments.clone() })
            }
            Kind::Native(member) => self.call_native(member, this, arguments),
            Kind::Host { interface, .. } => match interface.member("@call") {
                Some(member) => self.call_native(member, this, arguments),
                // As in `HTMLElement.call(this)`, which compilers make of `super()`.
                None => self.known(this.only_objects()),
            },
            Kind::Bound => self.through_bound(address, arguments, |machine, target, all| {
                machine.call(target, &machine.entry(&callee, Slot::This), all)
            }),
            Kind::Settler(slot) => {
                self.settle(&self.entry(&callee, Slot::Target), slot, &arguments.get(0));
                Value::undefined()
            }
            _ => self.call_unknown(this, arguments),
        }
    }

    fn through_bound(
        &mut self,
        bound: Address,
        arguments: &Arguments,
        run: impl FnOnce(&mut Self, &Value, &Arguments) -> Value,
    ) -> Value {
        let mut all = self.arguments_in(&self.entry(&bound.into(), Slot::Arguments));
        all.extend(arguments.clone());
        run(self, &self.entry(&bound.into(), Slot::Target), &all)
    }

    /// Binding a bound function gives one that is bound to its target, so no chain of them is followed.
    pub(crate) fn bind(&mut self, target: &Value, this: Value, arguments: Arguments) -> Value {
        let (bound, site) = (self.objects_where(target, |kind| matches!(kind, Kind::Bound)), self.site);
        let inner =
            self.without_objects_where(target, |kind| matches!(kind, Kind::Bound)).or(self.entry(&bound, Slot::Target));
        let earlier = self.items(&self.entry(&bound, Slot::Arguments));
        let arguments = if earlier.is_bottom() { arguments } else { Arguments::any(earlier.or(arguments.all())) };
        let (arguments, this) = (self.array_of("bound arguments", arguments), this.or(self.entry(&bound, Slot::This)));
        let object =
            self.instance("Function").with(Slot::Target, inner).with(Slot::This, this).with(Slot::Arguments, arguments);
        self.site = site;
        self.allocate("bound", Kind::Bound, object).into()
    }

    pub(crate) fn construct(&mut self, callee: &Value, arguments: &Arguments) -> Value {
        self.each_callee(callee, |machine, address| match address.map(|it| (it, machine.kind(it).clone())) {
            Some((address, Kind::Function(function))) => {
                let prototype = machine.peek(&address.into(), "prototype".into());
                let this = machine
                    .allocate(&function.name, Kind::Plain, Object::default().with(Slot::Prototype, prototype))
                    .into();
                let result = machine.initialize_instance(Some(address), &this, arguments);
                machine.excuse_half_made(&this);
                let is_replaced = result.types == Types::NONE && result.strings.is_empty();
                let replacement = result.only_objects().or(result.types & Types::VAGUE);
                if is_replaced { replacement } else { replacement.or(this) }
            }
            Some((address, Kind::Bound)) => machine.through_bound(address, arguments, Self::construct),
            Some((_, Kind::Host { interface, .. })) if let Some(member) = interface.member("@new") => {
                machine.call_native(member, &Value::default(), arguments)
            }
            _ => machine.call_unknown(&Value::default(), arguments),
        })
    }

    /// An instance whose constructor throws is lost, so what it lacks by then is no cause for a warning.
    fn excuse_half_made(&mut self, instance: &Value) {
        let (Some((_, thrown)), Some(address)) = (&mut self.thrown, instance.objects.first()) else { return };
        let names = self.heap.get(*address).map_or(Vec::new(), |whole| whole.names().collect());
        thrown
            .change(*address, |half| names.into_iter().for_each(|name| half.add(Key::Named(name), &Value::default())));
    }

    /// Runs a constructor on an object that exists already.
    pub(crate) fn initialize_instance(
        &mut self,
        constructor: Option<Address>,
        this: &Value,
        arguments: &Arguments,
    ) -> Value {
        match constructor.map(|address| (Value::from(address), self.kind(address))) {
            Some((callee, Kind::Function(function))) => {
                let has_fields_now = function.form == Form::Constructor { is_derived: false };
                let goes_on = !has_fields_now || !self.add_fields(&callee, this).is_bottom();
                if goes_on { self.invoke(constructor, this, arguments) } else { Value::default() }
            }
            Some((_, Kind::Host { interface, .. })) => {
                let is_container = ["Array", "Map", "Set", "Promise"]
                    .iter()
                    .any(|it| interface.name.strip_suffix("Constructor") == Some(it));
                if is_container { self.call_unknown(this, arguments) } else { Value::undefined() }
            }
            _ => self.call_unknown(this, arguments),
        }
    }

    fn add_fields(&mut self, constructor: &Value, this: &Value) -> Value {
        let fields = self.entry(constructor, Slot::Fields);
        if fields.is_bottom() { Value::undefined() } else { self.call(&fields, this, &Arguments::default()) }
    }
}
