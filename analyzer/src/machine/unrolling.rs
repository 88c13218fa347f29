//! While the page loads, a loop over a short list of known items takes them one by one.
//!
//! So `for (const id of ['name', 'age']) fields[id] = byId(id)` gives each property its own element, and each round's
//! closures have their own variables. A handler is analysed many times over, so its loops are not worth that.

use super::Machine;
use crate::domain::{Types, Value};

const MOST_ROUNDS: usize = 12;
/// Nested loops multiply.
const MOST_ROUNDS_IN_ALL: usize = 2000;

impl Machine<'_> {
    pub(crate) fn items_to_unroll(&self, list: &Value) -> Option<Vec<Value>> {
        let address = self.sole_object(list).filter(|_| *list == list.only_objects())?;
        let is_loading = !self.tasks.is_looping() && !self.is_speculating && self.observed.is_none();
        self.tuple_of(address)
            .filter(|items| is_loading && items.len() <= MOST_ROUNDS && self.rounds_unrolled < MOST_ROUNDS_IN_ALL)
    }

    /// The next item of `for…of`, and the position after it.
    pub(super) fn next_item(&mut self, list: &Value, position: &Value) -> [Value; 2] {
        let known = self.items_to_unroll(list).zip(position.only_number().map(|it| it as usize));
        let Some((items, position)) = known.filter(|(items, position)| *position < items.len()) else {
            return [self.items(list), Types::NUMBER.into()];
        };
        self.context.round = Some(position as u8);
        self.rounds_unrolled += 1;
        [items[position].clone(), (position as f64 + 1.0).into()]
    }

    pub(super) fn has_item_at(&self, list: &Value, position: &Value) -> Value {
        let known = self.items_to_unroll(list).zip(position.only_number());
        known.map_or(Types::BOOLEAN.into(), |(items, position)| (position < items.len() as f64).into())
    }

    pub(crate) fn in_round(&mut self, round: usize, run: impl FnOnce(&mut Self) -> Value) -> Value {
        let (outer, site) = (self.context.round.replace(round as u8), self.site);
        self.rounds_unrolled += 1;
        let result = run(self);
        (self.context.round, self.site) = (outer, site);
        result
    }
}
