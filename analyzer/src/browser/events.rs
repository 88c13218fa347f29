//! Listeners, and the events that the browser and scripts send them.

use super::tree::{ANY, DOCUMENT};
use crate::api;
use crate::builtins::Call;
use crate::domain::{Address, Name, Types, Value, strings};
use crate::flow::Goal;
use crate::machine::{Actor, Arguments, Job, Kind, Machine, Mode, Place};

/// Up to this many targets of one registration each get a task, which knows its own `this`.
const MOST_TARGETS_APART: usize = 12;
/// More elements than this that an event may begin at are taken as any element.
const MOST_EVENT_TARGETS: usize = 64;

impl Machine<'_> {
    pub(super) fn event_function(&mut self, call: Call) -> Option<Value> {
        let targets = if call.this.may_be(Types::NULLISH) {
            call.this.only_objects().or(self.global())
        } else {
            call.this.clone()
        };
        match call.name {
            "addEventListener" | "removeEventListener" => {
                let events = self.texts(&call.argument(0));
                let adds = call.name == "addEventListener";
                self.listen(&targets, &events, &if adds { call.argument(1) } else { Value::default() });
                if adds {
                    self.note_listener_options(&targets, &events, &call.argument(2));
                }
                return Some(Value::undefined());
            }
            "dispatchEvent" => {
                let event = call.argument(0).without(Types::NULLISH);
                let (kinds, targets) = (self.peek(&event, "type".into()), self.known(targets));
                self.set_entry(&event, "target", &targets);
                self.texts(&kinds).strings.iter().for_each(|kind| self.send(&targets, *kind, Some(&event)));
                return Some(Types::BOOLEAN.into());
            }
            "click" | "focus" | "blur" | "reset" | "requestSubmit"
                if call.this.objects.iter().any(|it| self.element_at(*it).is_some()) =>
            {
                self.send(&targets, call.name.replace("requestS", "s").into(), None);
            }
            _ => {}
        }
        None
    }

    /// With no listener, it only notes that the target's listeners change.
    pub(super) fn listen(&mut self, targets: &Value, events: &Value, listener: &Value) {
        let objects = self.without_objects_where(&listener.only_objects(), Kind::is_callable);
        let listener = self.objects_where(listener, Kind::is_callable).or(objects).or(listener.types & Types::UNKNOWN);
        for event in &events.strings {
            let change = if listener.is_bottom() { Place::Removal } else { Place::Registration };
            targets.objects.iter().for_each(|target| self.note(Mode::Write, change(target.origin, *event)));
            if listener.is_bottom() {
                continue;
            }
            if targets.objects.len() > MOST_TARGETS_APART || targets.may_be(Types::VAGUE) {
                self.schedule(
                    Job::Listener { event: *event, target: None },
                    vec![listener.clone(), targets.clone().without(Types::NULLISH)],
                );
                continue;
            }
            for target in &targets.objects {
                self.schedule(
                    Job::Listener { event: *event, target: Some(target.origin) },
                    vec![listener.clone(), (*target).into()],
                );
            }
        }
    }

    /// For the handlers in markup that a script has made.
    pub(super) fn listen_by_attributes(&mut self, index: usize) {
        let attributes = self.page.tree.elements[index].attributes.iter();
        let handlers = attributes
            .filter_map(|(name, it)| Some((Name::from(name.strip_prefix("on")?), it.patterns().collect::<Vec<_>>())));
        for (event, codes) in handlers.collect::<Vec<_>>() {
            // A hole in `remove(…)` is a value that was written into the code.
            let listener = codes
                .iter()
                .map(|code| self.function_of_text(&code.replace(strings::HOLE, "$hole"), Goal::Handler))
                .collect();
            let element = self.element(index);
            self.listen(&element, &event.into(), &listener);
        }
    }

    pub(super) fn function_of_text(&mut self, code: &str, goal: Goal) -> Value {
        let script = self.scripts.made(code, goal, &self.page.base);
        self.function_of_script(&script)
    }

    fn interface_of_event(&self, targets: &Value, event: Name) -> Option<&'static str> {
        let target = targets.objects.first().and_then(|it| self.interface_of(self.kind(*it)));
        api::interface_of_event(target.map_or("", |it| it.name), &event)
    }

    /// Whether the event can come from outside the scripts that are followed.
    pub(crate) fn may_come(&self, event: Name, targets: &Value) -> bool {
        self.interface_of_event(targets, event).is_some()
            || self.page.has_unknown_code
            || self.page.expects_strange_events && !self.page.sent_events.contains(&event)
    }

    /// The browser sends an event to a listener.
    pub(crate) fn fire(&mut self, kind: Name, listener: &Value, targets: &Value) -> Value {
        self.pass_event(kind, &Vec::from_iter(targets.objects.iter().filter_map(|it| self.element_at(*it))));
        let begins_at: Value = targets.objects.iter().map(|target| self.event_targets(*target, kind)).collect();
        let event = self.new_event(kind, &self.known(begins_at), targets);
        // `onerror` takes the parts of an error, where a listener takes an event.
        let is_error = kind == "error" && targets.objects.iter().any(|it| matches!(self.kind(*it), Kind::Global));
        self.call_listener(
            listener,
            targets,
            &if is_error { Arguments::any(Value::unknown()) } else { Arguments::of([event]) },
        )
    }

    fn event_targets(&mut self, current: Address, kind: Name) -> Value {
        let is_of_form = kind == "submit" || kind == "reset";
        let within = match self.kind(current) {
            Kind::Global if self.page.worker.is_none() => vec![DOCUMENT, ANY],
            Kind::Element(DOCUMENT | ANY) => vec![ANY],
            Kind::Element(index) if is_of_form && self.page.tree.elements[*index].tag == "form" => Vec::new(),
            Kind::Element(index) => {
                let (tree, mut within) = (&self.page.tree, self.page.tree.descendants(*index));
                let can_hold = !["input", "textarea", "select", "img", "canvas", "video"]
                    .contains(&tree.elements[*index].tag.as_str());
                within.retain(|_| can_hold);
                let is_open = can_hold && within.iter().chain([index]).any(|it| tree.elements[*it].has_unknown_content);
                if within.len() > MOST_EVENT_TARGETS {
                    vec![ANY]
                } else {
                    within.into_iter().chain(is_open.then_some(ANY)).collect()
                }
            }
            _ => Vec::new(),
        };
        within.into_iter().map(|it| self.element(it)).collect::<Value>().or(current)
    }

    fn new_event(&mut self, kind: Name, target: &Value, current: &Value) -> Value {
        let name = self.interface_of_event(current, kind).unwrap_or("Event");
        let Some(interface) = api::interface(name) else { return Value::unknown() };
        let mut event = self
            .instance(name)
            .with("type", kind)
            .with("target", target.clone())
            .with("currentTarget", current.clone());
        // They are null only in an event that a script has made.
        for member in ["dataTransfer", "clipboardData"]
            .into_iter()
            .filter_map(|it| interface.member(it))
            .filter(|_| name != "InputEvent")
        {
            event = event.with(member.name, self.declared(member.result, &Value::default()).without(Types::NULLISH));
        }
        self.allocate(name, Kind::Host { interface, is_exact: false }, event).into()
    }

    fn call_listener(&mut self, listener: &Value, targets: &Value, arguments: &Arguments) -> Value {
        let object = self.without_objects_where(&listener.only_objects(), Kind::is_callable);
        let method = self.peek(&object, "handleEvent".into());
        self.either([(listener, targets), (&method, &object)], |this, (function, receiver)| {
            this.call(function, receiver, arguments)
        })
    }

    /// A script sends an event, whose listeners run before it goes on.
    fn send(&mut self, targets: &Value, kind: Name, event: Option<&Value>) {
        self.page.sent_events.insert(kind);
        targets.objects.iter().for_each(|target| self.note(Mode::Make, Place::Event(target.origin, kind)));
        let elements: Vec<_> = targets.objects.iter().filter_map(|it| self.element_at(*it)).collect();
        let way: Vec<_> =
            elements.iter().flat_map(|it| self.page.tree.ancestors(*it)).chain(elements.iter().copied()).collect();
        let is_on_way = |address: &Address| match self.kind(*address) {
            Kind::Element(index) => way.contains(index) || !way.is_empty() && (*index <= ANY || way.contains(&ANY)),
            Kind::Global if !way.is_empty() => true,
            _ => targets.objects.iter().any(|it| it.origin == address.origin),
        };
        let hears = |(event, _, own): &(Name, &Value, &Value)| {
            strings::may_equal(event, &kind) && own.objects.iter().any(is_on_way)
        };
        let listeners: Vec<_> =
            self.listeners().filter(hears).map(|(_, listener, own)| (listener.clone(), own.clone())).collect();
        for (listener, own) in listeners {
            let event = event.cloned().unwrap_or_else(|| self.new_event(kind, targets, &own));
            self.set_entry(&event, "currentTarget", &own);
            let arguments = Arguments::of([event]);
            own.objects.iter().for_each(|target| self.note(Mode::Make, Place::Event(target.origin, kind)));
            let hearers = own.objects.iter().map(|target| Actor::Listeners(target.origin, kind));
            let outer = self.accesses.as_mut().map(|it| {
                let all = it.hearers.iter().copied().chain(hearers).collect();
                std::mem::replace(&mut it.hearers, all)
            });
            self.either([true, false], |this, runs| {
                if runs { this.call_listener(&listener, &own, &arguments) } else { Value::undefined() }
            });
            if let Some((accesses, outer)) = self.accesses.as_mut().zip(outer) {
                accesses.hearers = outer;
            }
        }
    }
}
