//! For the dependences among events: what the browser's functions read and write, apart from the heap and the tree.

use super::aspects::{CONTENT, PLACE};
use super::outside;
use super::tree::{ANY, Source};
use crate::builtins::Call;
use crate::domain::{Name, Slot, Types, Value, strings};
use crate::machine::{Kind, ListenerOption, Machine, Mode, Place};

const CHANGING_VERBS: [&str; 9] = ["set", "add", "put", "delete", "remove", "append", "next", "read", "write"];
/// Beyond this, a read of all that is inside an element counts as one of any element.
const MOST_ELEMENTS_READ: usize = 200;

/// The state outside the page that an interface gives access to.
pub(super) fn state_of(interface: &str) -> Option<&'static str> {
    Some(match interface {
        "Storage" => outside::STORAGE,
        "Location" | "History" => outside::ADDRESS,
        "IDBObjectStore" | "IDBIndex" | "IDBCursor" | "IDBCursorWithValue" | "Cache" => outside::DATABASE,
        "Clipboard" => outside::CLIPBOARD,
        "Selection" => outside::FOCUS,
        _ if interface.starts_with("CanvasRendering") || interface.starts_with("WebGL") => outside::CANVAS,
        _ => return None,
    })
}

impl Machine<'_> {
    /// For a function that is known only by its type. Any other object of the browser's counts as one variable.
    pub(crate) fn note_effects(&mut self, call: Call) {
        if !self.is_noting() || call.member.owner == "Console" {
            return;
        }
        self.read_deeply(&call.arguments.all());
        let has_result = call.member.result != "u";
        let is_write = !has_result || CHANGING_VERBS.iter().any(|verb| call.name.starts_with(verb));
        let modes = [has_result.then_some(Mode::Read), is_write.then_some(Mode::Write)];
        for address in &call.this.objects {
            let Kind::Host { interface, .. } = *self.kind(*address) else { continue };
            let is_of_item = interface.name == "Storage" && call.name.ends_with("Item");
            let keys = if is_of_item { self.texts(&call.argument(0)) } else { Value::any_string() };
            for mode in modes.into_iter().flatten() {
                match state_of(interface.name) {
                    Some(state) => keys.strings.iter().for_each(|key| self.note(mode, Place::Browser(state, *key))),
                    None if mode == Mode::Read => self.note_read(*address, Slot::Others.into()),
                    None => self.note_change(*address, Slot::Others.into()),
                }
            }
        }
        self.note_traffic(call);
        self.note_element_function(call);
    }

    fn note_traffic(&mut self, call: Call) {
        let method = match (call.member.owner, call.name) {
            (_, "postMessage") | ("WebSocket", "send") => return self.note_outside(Mode::Write, outside::MESSAGES),
            ("AbortController", "abort") => return self.note_outside(Mode::Write, outside::ABORT_SIGNALS),
            ("XMLHttpRequest", "send") => self.entry(call.this, Slot::Method).or(Types::NONE),
            (_, "sendBeacon") => Value::any_string(),
            (_, "fetch") => {
                let request = self.objects_where(
                    &call.argument(0),
                    |kind| matches!(kind, Kind::Host { interface, .. } if interface.name == "Request"),
                );
                let options = request.or(call.argument(1));
                self.peek(&options, "method".into()).or(Types::UNDEFINED)
            }
            _ => return,
        };
        self.note_outside(Mode::Read, outside::SERVER);
        let is_safe = |it: &Name| it.eq_ignore_ascii_case("get") || it.eq_ignore_ascii_case("head");
        if method.is_bottom() || method.may_be(Types::VAGUE) || !method.strings.iter().all(is_safe) {
            self.note_outside(Mode::Write, outside::SERVER);
        }
    }

    fn note_element_function(&mut self, call: Call) {
        let subject = if call.member.owner == "FormDataConstructor" { call.argument(0) } else { call.this.clone() };
        for element in self.elements_of(&self.objects_where(&subject, |kind| matches!(kind, Kind::Element(_)))) {
            let mut write = |key: &str| self.note(Mode::Write, Place::Element(element, key.into()));
            match call.name {
                "show" | "showPopover" | "hidePopover" | "togglePopover" => write("open"),
                "showModal" | "close" | "requestClose" => {
                    write("open");
                    self.note_outside(Mode::Write, outside::MODAL_DIALOG);
                }
                "stepUp" | "stepDown" | "setRangeText" | "setCustomValidity" => write("value"),
                "scroll" | "scrollTo" | "scrollBy" | "scrollIntoView" => write("scrolltop"),
                "play" | "pause" => write("paused"),
                "focus" | "blur" => self.note_outside(Mode::Write, outside::FOCUS),
                "toDataURL" | "toBlob" => self.note_outside(Mode::Read, outside::CANVAS),
                "contains" | "hasChildNodes" | "compareDocumentPosition" => {
                    self.note_within(Mode::Read, element, PLACE)
                }
                "reset" => ["value", "checked"].into_iter().for_each(|key| self.note_within(Mode::Write, element, key)),
                "@new" | "checkValidity" | "reportValidity" => ["value", "checked", "disabled", CONTENT]
                    .into_iter()
                    .for_each(|key| self.note_within(Mode::Read, element, key)),
                _ => {}
            }
        }
    }

    pub(super) fn note_outside(&mut self, mode: Mode, state: &'static str) {
        self.note(mode, Place::Browser(state, strings::any()));
    }

    /// For an element and all that is inside it.
    pub(super) fn note_within(&mut self, mode: Mode, element: usize, key: &str) {
        if self.is_noting() {
            let within = Some(self.page.tree.descendants(element)).filter(|all| all.len() <= MOST_ELEMENTS_READ);
            let all = within.unwrap_or(vec![ANY]).into_iter().chain([element]);
            all.for_each(|it| self.note(mode, Place::Element(it, key.into())));
        }
    }

    /// An element that a script has made may stand for several, of which the others keep what they had.
    pub(super) fn note_replaced(&mut self, elements: &Value, key: Name) {
        let element = self.sole_object(elements).and_then(|address| self.element_at(address));
        if let Some(index) = element.filter(|index| self.page.tree.elements[*index].source == Source::Page) {
            self.note_overwritten(Place::Element(index, key));
        }
    }

    /// The third argument of `addEventListener`.
    pub(super) fn note_listener_options(&mut self, targets: &Value, events: &Value, given: &Value) {
        let options =
            [("capture", ListenerOption::Capture), ("once", ListenerOption::Once), ("signal", ListenerOption::Signal)];
        for (name, option) in options.into_iter().filter(|_| self.accesses.is_some()).collect::<Vec<_>>() {
            let plain = if option == ListenerOption::Capture { given.types } else { given.types & Types::VAGUE };
            let is_set = !self.peek(&given.only_objects(), name.into()).or(plain).truthy().is_bottom();
            let pairs =
                targets.objects.iter().flat_map(|it| events.strings.iter().map(|event| (it.origin, *event, option)));
            if let Some(accesses) = self.accesses.as_mut().filter(|_| is_set) {
                accesses.options.extend(pairs);
            }
        }
    }
}
