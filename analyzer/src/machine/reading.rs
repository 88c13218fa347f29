//! Reads properties, along prototypes and into the browser's model.

use super::frames::Frame;
use super::keys::position_in;
use super::{Arguments, Keys, Kind, LONGEST_CHAIN, Machine, Mode};
use crate::api;
use crate::domain::{Address, Key, Name, Slot, Types, Value};
use crate::flow::{Path, Register, Use};
use crate::report::WarningKind;

/// What a copy of plain data can be, the likeliest first.
const KINDS_OF_DATA: [&str; 10] =
    ["Array", "String", "Number", "Object", "Date", "Map", "Set", "Blob", "Uint8Array", "RegExp"];

/// One search for a name on one receiver.
struct Search<'a> {
    receiver: &'a Value,
    name: Name,
    getters: &'a mut Vec<(Value, Value)>,
    visited: smallvec::SmallVec<[Address; LONGEST_CHAIN]>,
}

impl Machine<'_> {
    /// The value of a register whose property is wanted, less null and undefined. Nothing, if there is no more.
    pub(super) fn open(&mut self, frame: &mut Frame, register: Register, path: Option<&Path>) -> Option<Value> {
        let value = frame.locals.get(register);
        if !value.may_be(Types::NULLISH) {
            return Some(value).filter(|value| !value.is_bottom());
        }
        let rest = value.clone().without(Types::NULLISH);
        if value.may_be(Types::NULL | Types::UNDEFINED) && !self.is_speculating {
            self.note_guards(path.and_then(Path::last_name).unwrap_or_default());
            self.fail(WarningKind::NullOrUndefined, |this| this.nullish_message(&value));
        }
        self.doubt();
        let is_hopeless = self.is_speculating || !self.tasks.is_looping() && value.is_only(Types::QUIET_NULLISH);
        let rest = if rest.is_bottom() { self.recover(is_hopeless).without(Types::NULLISH) } else { rest };
        if !rest.is_bottom() {
            self.pass(false);
            path.inspect(|path| self.assume_present(frame, path));
            frame.locals.set(register, rest.clone());
        }
        Some(rest).filter(|rest| !rest.is_bottom())
    }

    fn nullish_message(&self, value: &Value) -> String {
        let what = match (value.may_be(Types::NULL), value.may_be(Types::UNDEFINED)) {
            (true, true) => "null or undefined",
            (true, false) => "null",
            _ => "undefined",
        };
        let (subject, focus) = (self.quote(|site| site.subject), self.quote(|site| site.focus));
        match () {
            () if subject == focus => format!("{subject} {{is}} {what}, and cannot be iterated"),
            () if subject == "``" => format!("{focus} is taken from what {{is}} {what}"),
            () => format!("{subject} {{is}} {what} where its property {focus} is used"),
        }
    }

    pub(super) fn get_at_site(
        &mut self,
        frame: &Frame,
        receiver: &Value,
        keys: &Keys,
        usage: Use,
        path: Option<&Path>,
    ) -> Value {
        let Some(name) = keys.sole_name().filter(|_| keys.is_written) else {
            self.pass(!receiver.may_be(Types::UNKNOWN));
            let value = self.get(receiver, keys);
            self.infer(&value);
            return value;
        };
        let mut value = self.find(receiver, name, usage);
        if value.is_bottom() {
            return value;
        }
        if value.is_only(Types::ABSENT) && self.is_maybe_there(receiver, name, usage) {
            value = Value::unknown();
        }
        let is_absent = value.is_only(Types::ABSENT) || usage == Use::Called && self.is_nobodys(receiver, name);
        let mut value =
            value.replacing(Types::ABSENT, Types::UNDEFINED).replacing(Types::QUIET_ABSENT, Types::QUIET_UNDEFINED);
        if usage == Use::Opened && value.may_be(Types::VAGUE) {
            self.remark_on_slip(name);
        }
        let mut is_vouched_for = false;
        if let Some(path) = path.filter(|_| !frame.locals.facts.is_empty()) {
            value =
                self.apply_facts(frame, &Path { root: path.root, names: [&path.names[..], &[name]].concat() }, value);
            is_vouched_for = value.is_bottom();
        }
        if is_vouched_for {
            value = Types::UNKNOWN.into();
        } else if is_absent && usage != Use::Tested {
            let is_hopeless = !self.has_word(|it| &it.defined, name);
            if usage != Use::Plain {
                self.fail(WarningKind::AbsentProperty, |this| this.absent_property(receiver, name));
                return self.recover(is_hopeless);
            }
            if is_hopeless {
                self.fail_unless_it_passes(WarningKind::AbsentProperty, |this| this.absent_property(receiver, name));
                return value.quiet();
            }
        }
        self.pass(!receiver.may_be(Types::UNKNOWN));
        self.infer(&value);
        value
    }

    /// The browser may have what its model lacks, and an object of a replay may gain what it did not have.
    fn is_maybe_there(&self, receiver: &Value, name: Name, usage: Use) -> bool {
        let is_asked_for = self.has_word(|it| &it.tested, name) && !self.has_word(|it| &it.assigned, name);
        receiver.objects.iter().any(|address| match self.kind(*address) {
            Kind::Observed { .. } => usage == Use::Tested || name.starts_with('#'),
            kind => kind.is_browsers() && is_asked_for,
        })
    }

    /// For a key that is worked out, so that an absent property is no surprise.
    pub(crate) fn get(&mut self, receiver: &Value, keys: &Keys) -> Value {
        let names = keys.names.iter().map(Some).chain(keys.is_open().then_some(None));
        self.either(names, |this, name| {
            let value = match name {
                Some(name) => this.find(receiver, *name, Use::Plain),
                None => this.get_unnamed(receiver, keys),
            };
            value.replacing(Types::MISSING, Types::QUIET_UNDEFINED)
        })
    }

    /// As `get`, for one name.
    pub(crate) fn peek(&mut self, receiver: &Value, name: Name) -> Value {
        self.get(&receiver.clone().without(Types::NULLISH), &Keys::named(name))
    }

    fn get_unnamed(&mut self, receiver: &Value, keys: &Keys) -> Value {
        self.note_unknown(Mode::Read, receiver, keys);
        let mut value = self.item_at(&self.without_objects_where(receiver, |kind| !self.is_indexed(kind)), None);
        for address in self.holders(receiver) {
            let (own, is_browsers) = (Value::from(address), self.kind(address).is_browsers());
            self.note_read(address, Slot::Others.into());
            for name in self.own_names(address, true).into_iter().filter(|name| keys.may_reach(name)) {
                value.join(&self.find(&own, name, Use::Plain));
            }
            value.join(&self.entry(&own, Slot::Others));
            let is_open = self.heap.is_blurred || self.heap.get(address).is_some_and(|object| object.has_escaped);
            if is_browsers && !keys.patterns.is_empty() {
                value.join(&self.named_by_browser(address, &keys.as_value()).unwrap_or_else(Value::unknown));
            } else if is_open || matches!(self.kind(address), Kind::Observed { .. }) && value.is_only(Types::NULLISH) {
                value.join(&Value::unknown());
            }
        }
        value.or(Types::QUIET_UNDEFINED)
    }

    fn is_indexed(&self, kind: &Kind) -> bool {
        matches!(kind, Kind::Array) || self.interface_of(kind).is_some_and(|it| it.member("@index").is_some())
    }

    /// The result has `ABSENT` where a receiver lacks the property.
    pub(crate) fn find(&mut self, receiver: &Value, name: Name, usage: Use) -> Value {
        let (mut value, mut getters) = (Value::default(), Vec::new());
        let mut search = |this: &mut Self, receiver: &Value, holder| {
            this.lookup(&mut Search { receiver, name, getters: &mut getters, visited: Default::default() }, holder)
        };
        let mut absent_in_browser = false;
        for address in self.holders(receiver) {
            let found = search(self, &address.into(), address);
            let is_browsers = self.kind(address).is_browsers();
            absent_in_browser |= is_browsers && found.may_be(Types::ABSENT);
            let is_data = !receiver.objects.contains(&address);
            value.join(&if is_data { found.without(Types::MISSING) } else { found });
        }
        let primitives = [
            (Types::NUMBER, "Number"),
            (Types::BOOLEAN, "Boolean"),
            (Types::BIGINT, "BigInt"),
            (Types::SYMBOL, "Symbol"),
        ];
        let wrappers = primitives.into_iter().filter(|(types, _)| receiver.may_be(*types)).map(|(_, name)| name);
        for wrapper in wrappers.chain((!receiver.strings.is_empty()).then_some("String")) {
            let prototype = self.prototype(wrapper);
            let is_character = wrapper == "String" && position_in(&name).is_some();
            value.join(&if is_character {
                Value::any_string().or(Types::QUIET_ABSENT)
            } else {
                search(self, receiver, prototype)
            });
        }
        if receiver.may_be(Types::DATA) {
            let prototypes = KINDS_OF_DATA.into_iter().filter(|_| usage == Use::Called);
            let mut methods = prototypes.map(|kind| (self.prototype(kind), kind)).collect::<Vec<_>>().into_iter();
            let method =
                methods.find_map(|(it, _)| Some(search(self, &Value::data(), it)).filter(|it| !it.objects.is_empty()));
            value.join(&match method {
                Some(method) => method.quiet().or(Types::QUIET_ABSENT),
                None if usage == Use::Called => Types::ABSENT.into(),
                None => Value::data(),
            });
        }
        if receiver.may_be(Types::UNKNOWN) {
            self.note_unknown(Mode::Read, receiver, &Keys::named(name));
            value.join(&Value::unknown());
        }
        // Which of several elements, or of data's many shapes, is at hand is something that the author knows better.
        if (absent_in_browser && !self.is_global(receiver) || receiver.may_be(Types::VAGUE))
            && !value.is_only(Types::ABSENT)
        {
            value = value.replacing(Types::ABSENT, Types::QUIET_ABSENT);
        }
        let value = self.blurred(value, name);
        if getters.is_empty() {
            return value;
        }
        self.either(getters.into_iter().map(Some).chain([None]), |this, getter| match getter {
            Some((getter, receiver)) => this.call(&getter, &receiver, &Arguments::default()),
            None => value.clone(),
        })
    }

    fn is_global(&self, value: &Value) -> bool {
        matches!(value.objects[..], [address] if matches!(self.kind(address), Kind::Global))
    }

    fn lookup(&mut self, search: &mut Search, holder: Address) -> Value {
        let Some(object) = self.heap.get(holder).filter(|_| !search.visited.contains(&holder)) else {
            return Value::default();
        };
        search.visited.push(holder);
        let (name, kind) = (search.name, self.kind(holder).clone());
        if matches!(kind, Kind::Array) && name == "length" {
            self.note_read(holder, Slot::Elements.into());
            let length = object.tuple.as_ref().filter(|_| !object.has_escaped && !self.heap.is_blurred).map(Vec::len);
            return length.map_or(Types::NUMBER.into(), |length| (length as f64).into());
        }
        if let Some(position) = position_in(&name).filter(|_| self.is_indexed(&kind)) {
            return self.item_at(&holder.into(), Some(position));
        }
        if !matches!(kind, Kind::Host { interface, .. } if interface.member(&name).is_some_and(|it| it.is_method())) {
            self.note_read(holder, Key::Named(name));
        }
        let mut own = object.get(Key::Named(name)).cloned().unwrap_or(Types::ABSENT.into());
        if let Some(getter) = object.get(Key::Getter(name)) {
            search.getters.push((getter.clone(), search.receiver.clone()));
            own = own.without(Types::MISSING);
        }
        let others = object.get(Slot::Others).filter(|others| !others.is_bottom());
        if !own.is_only(Types::MISSING) && (others.is_some() || object.has_escaped) && !matches!(kind, Kind::Global) {
            // A table's entries are alike, and say nothing of its named properties. Plain data may replace a default.
            let is_data = !object.has_escaped && others.is_some_and(|it| it.is_only(Types::DATA | Types::NULLISH));
            own = own.quiet().or(if is_data { Value::data() } else { Value::unknown() });
        }
        if !own.may_be(Types::MISSING) {
            return own;
        }
        let mut inherited = match self.of_browser(&kind, search.receiver, name) {
            Some(value) => value,
            None => {
                let prototypes = object.get(Slot::Prototype).cloned().unwrap_or(Types::NULL.into());
                let mut found =
                    Value::from(if prototypes.may_be(Types::NULLISH) { Types::ABSENT } else { Types::NONE });
                prototypes.objects.iter().for_each(|prototype| found.join(&self.lookup(search, *prototype)));
                if prototypes.may_be(Types::VAGUE) { found.or(Value::unknown()) } else { found }
            }
        };
        if inherited.may_be(Types::MISSING) {
            let may_be_added = object.has_escaped && self.has_word(|it| &it.defined, name);
            let added = self
                .otherwise_of_browser(&kind, holder, name)
                .or(others.cloned())
                .or(may_be_added.then(Value::unknown));
            if let Some(added) = added {
                inherited = inherited.replacing(Types::ABSENT, Types::QUIET_ABSENT).or(added);
            }
        }
        let inherited =
            if own.may_be(Types::ABSENT) { inherited } else { inherited.replacing(Types::ABSENT, Types::QUIET_ABSENT) };
        own.without(Types::MISSING).or(inherited)
    }

    /// With those of the prototypes that scripts have made, if they are `inherited` too.
    pub(crate) fn own_names(&self, address: Address, inherited: bool) -> Vec<Name> {
        let next = |address: &Address| self.entry(&(*address).into(), Slot::Prototype).objects.first().copied();
        let chain = std::iter::successors(Some(address), next).take(if inherited { LONGEST_CHAIN } else { 1 });
        let mut names: Vec<_> =
            chain.filter_map(|it| self.heap.get(it)).flat_map(|it| it.names().collect::<Vec<_>>()).collect();
        names.retain(|name| *name != "constructor");
        names.sort_unstable();
        names
    }

    /// All that could have been meant, for a suggestion.
    pub(super) fn names_of(&mut self, receiver: &Value) -> Vec<Name> {
        let mut interfaces: Vec<_> =
            receiver.objects.iter().filter_map(|it| self.interface_of(self.kind(*it))).collect();
        let implied = [
            (!receiver.strings.is_empty(), "String"),
            (receiver.may_be(Types::NUMBER), "Number"),
            (self.is_global(receiver), api::GLOBALS),
        ];
        let of_data = KINDS_OF_DATA.map(|kind| (receiver.may_be(Types::DATA), kind));
        interfaces.extend(
            implied.into_iter().chain(of_data).filter(|(is, _)| *is).filter_map(|(_, name)| api::interface(name)),
        );
        let own = receiver.objects.iter().flat_map(|address| self.own_names(*address, true));
        own.chain(interfaces.into_iter().flat_map(|it| it.members().keys()).map(|name| Name::from(name))).collect()
    }
}
