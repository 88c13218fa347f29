//! The browser's functions that have effects, other than those on elements and events.

use super::Realm;
use super::aspects::LAYOUT;
use crate::builtins::Call;
use crate::domain::{Slot, Types, Value, strings};
use crate::flow::Goal;
use crate::machine::{Arguments, Keys, Kind, Machine, Mode, Place};

impl Machine<'_> {
    /// Nothing, where its declared type says all.
    pub(crate) fn browser_function(&mut self, call: Call) -> Option<Value> {
        let first = call.argument(0);
        let is_on = |is_wanted: fn(&Kind) -> bool| call.this.objects.iter().any(|it| is_wanted(self.kind(*it)));
        let is_on_node =
            is_on(|kind| matches!(kind, Kind::Element(_))) || ["Document", "ParentNode"].contains(&call.member.owner);
        if is_on(|kind| matches!(kind, Kind::View(..))) {
            self.note_view_function(call);
            return None;
        }
        if let Some(result) = self.event_function(call) {
            return Some(result);
        }
        match (call.member.owner, call.name) {
            (_, "setTimeout" | "setInterval") => {
                let global = self.global().into();
                self.call_later(&first, &global, call.arguments.from(2));
                let code = first
                    .strings
                    .iter()
                    .filter(|it| strings::is_constant(it))
                    .map(|it| self.function_of_text(it, Goal::Eval))
                    .collect();
                self.call_later(&code, &global, Arguments::default());
                if first.objects.is_empty() && first.strings.iter().any(|it| !strings::is_constant(it)) {
                    self.run_unknown_text("a timer with text that is not known");
                }
                Some(Types::NUMBER.into())
            }
            (_, "structuredClone") => {
                self.read_deeply(&first);
                Some(Types::DATA.into())
            }
            (_, "importScripts") => {
                let addresses = self.texts(&call.arguments.all());
                addresses.strings.iter().for_each(|address| self.surely(|this| this.run_added_script(*address)));
                Some(Value::undefined())
            }
            ("XMLHttpRequest", "open") => {
                self.set_entry(call.this, Slot::Method, &first);
                None
            }
            ("CustomElementRegistry", "define") => {
                self.define_element(&first, &call.argument(1));
                Some(Value::undefined())
            }
            ("OptionConstructor" | "ImageConstructor" | "AudioConstructor", _) => {
                Some(self.create(call.member.owner.trim_end_matches("Constructor").replace("Image", "img").into()))
            }
            ("HTMLCanvasElement", "getContext") => match first.constants()? {
                [kind] if *kind == "2d" => Some(self.new_host("CanvasRenderingContext2D", None).into()),
                _ => None,
            },
            (_, "getBoundingClientRect" | "getComputedStyle" | "getClientRects" | "elementFromPoint") => {
                self.note(Mode::Read, Place::Element(super::ANY, LAYOUT.into()));
                None
            }
            _ if is_on_node => {
                self.look_up(call).or_else(|| self.node_function(call)).or_else(|| self.attribute_function(call))
            }
            _ => None,
        }
    }

    pub(crate) fn after_new(&mut self, call: Call, made: &Value) {
        let (first, options) = (call.argument(0), call.argument(1));
        if made.objects.iter().any(|it| self.interface_of(self.kind(*it)).is_some_and(|it| it.is_a("Event"))) {
            let (kind, detail) = (self.texts(&first), self.peek(&options, "detail".into()));
            self.set_entry(made, "type", &kind);
            if call.member.owner == "CustomEventConstructor" {
                let detail =
                    detail.or(options.types & Types::NULLISH).replacing(Types::ANY_UNDEFINED, Types::QUIET_NULL);
                self.set_entry(made, "detail", &detail);
            }
        }
        match call.member.owner {
            owner if owner.ends_with("ObserverConstructor") => self.note_observer(),
            "URLConstructor" => self.set_entry(made, Slot::Target, &first),
            "WorkerConstructor" => {
                let is_module =
                    self.get(&options.only_objects(), &Keys::named("type".into())).strings.contains(&"module".into());
                // `new URL('worker.js', import.meta.url)` counts from the script.
                let script = self.loaded.get(&self.site.script).map_or(&self.page.base, |script| &script.file.url);
                let wrapped = self.entry(&first, Slot::Target);
                let addresses = first
                    .strings
                    .iter()
                    .map(|it| (&self.page.base, it))
                    .chain(wrapped.strings.iter().map(|it| (script, it)));
                let urls: Vec<_> = addresses
                    .filter(|(_, it)| strings::is_constant(it))
                    .filter_map(|(base, it)| base.join(it).ok())
                    .collect();
                self.page.realms.extend(urls.into_iter().map(|script| Realm::Worker { script, is_module }));
            }
            _ => {}
        }
    }
}
