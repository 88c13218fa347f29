//! Custom elements.

use super::tree::DOCUMENT;
use crate::domain::{Slot, Types, Value};
use crate::machine::{Arguments, Machine};

const LATER_CALLBACKS: [&str; 3] = ["disconnectedCallback", "attributeChangedCallback", "adoptedCallback"];

impl Machine<'_> {
    pub(super) fn define_element(&mut self, tags: &Value, class: &Value) {
        for tag in &tags.strings {
            self.version +=
                u32::from(self.page.definitions.entry(*tag).or_default().grow(class, &|it| self.heap.is_recent(it)));
            let existing =
                (DOCUMENT..self.page.tree.elements.len()).filter(|it| self.page.tree.elements[*it].tag == *tag);
            existing.collect::<Vec<_>>().into_iter().for_each(|index| self.bring_to_life(index));
        }
    }

    pub(super) fn bring_to_life(&mut self, index: usize) {
        if self.page.definitions.contains_key(&self.page.tree.elements[index].tag) {
            let element = self.element(index);
            self.upgrade(index, &element);
            self.connect(index);
        }
    }

    pub(super) fn upgrade(&mut self, index: usize, element: &Value) {
        let Some(class) = self.page.definitions.get(&self.page.tree.elements[index].tag).cloned() else { return };
        let prototype = self.peek(&class, "prototype".into());
        element.objects.iter().for_each(|it| {
            self.heap.change(*it, |it| drop(it.entries.insert(Slot::Prototype.into(), prototype.clone())))
        });
        self.surely(|this| {
            this.either(class.objects.iter(), |this, it| {
                this.initialize_instance(Some(*it), element, &Arguments::default())
            })
        });
        for name in LATER_CALLBACKS {
            let callback = self.peek(element, name.into());
            if !callback.objects.is_empty() {
                self.note_observer();
            }
            self.call_later(&callback, element, Arguments::any(Value::any_string().or(Types::QUIET_NULL)));
        }
    }

    pub(super) fn connect(&mut self, index: usize) {
        if self.page.definitions.contains_key(&self.page.tree.elements[index].tag) {
            let element = self.element(index);
            let callback = self.peek(&element, "connectedCallback".into());
            self.surely(|this| this.call(&callback, &element, &Arguments::default()));
        }
    }
}
