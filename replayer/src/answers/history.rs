//! What the recorded answers to one read say about the writes between them.
//!
//! The server has state. After a write is dropped, an answer recorded behind it still shows its effect, and could
//! fake a reproduction. The only evidence is in the trace: how the answers changed, and what was written meanwhile.

use std::collections::HashSet;

use serde_json::Value;

use super::library::Library;
use super::undo::undo;

pub(super) struct History {
    /// In recorded order.
    entries: Vec<Entry>,
}

struct Entry {
    exchange: usize,
    /// The writes since the previous answer that this one is taken to show.
    causes: Vec<usize>,
}

pub(super) enum Fit {
    Fits,
    /// This body is the recorded one with the changes of dropped writes taken out.
    Mended(Vec<u8>),
    /// It shows the effect of this write, which was not made.
    Stale {
        write: usize,
    },
    /// Nothing links it to this dropped write, and nothing clears it.
    Unknown {
        write: usize,
    },
}

impl History {
    pub(super) fn of(library: &Library, reads: &[usize]) -> Self {
        let changed = |pair: &[usize]| !library.have_same_answer(pair[0], pair[1]);
        // Answers that change with no write between them, such as a clock's, prove nothing by changing.
        let is_lively =
            reads.windows(2).any(|pair| changed(pair) && library.writes_between(pair[0], pair[1]).is_empty());
        let first = reads.first().map(|read| Entry {
            exchange: *read,
            causes: library
                .writes_between(0, *read)
                .iter()
                .copied()
                .filter(|write| library.is_linked(*write, *read))
                .collect(),
        });
        let later = reads.windows(2).map(|pair| {
            let writes = if changed(pair) { library.writes_between(pair[0], pair[1]) } else { &[] };
            let linked: Vec<_> = writes.iter().copied().filter(|write| library.is_linked(*write, pair[1])).collect();
            Entry { exchange: pair[1], causes: if linked.is_empty() && !is_lively { writes.into() } else { linked } }
        });
        Self { entries: first.into_iter().chain(later).collect() }
    }

    /// The answers that show every write that was made, and as few others as can be.
    pub(super) fn best_answers(&self, made: &HashSet<usize>) -> Vec<usize> {
        let start =
            self.entries.iter().rposition(|entry| entry.causes.iter().any(|write| made.contains(write))).unwrap_or(0);
        let mut entries = self.entries.iter().skip(start);
        entries
            .next()
            .into_iter()
            .chain(entries.take_while(|entry| entry.causes.is_empty()))
            .map(|entry| entry.exchange)
            .collect()
    }

    pub(super) fn fit(&self, library: &Library, answer: usize, made: &HashSet<usize>) -> Fit {
        let json = |exchange| serde_json::from_slice::<Value>(&library.answer_body(exchange)).ok();
        let mut mended = None;
        let shown = self.entries.partition_point(|entry| entry.exchange <= answer);
        for (position, entry) in self.entries[..shown].iter().enumerate().rev() {
            let Some(&write) = entry.causes.iter().find(|write| !made.contains(write)) else { continue };
            // The change can be taken out only if it is known, and none of it is to stay.
            let is_separable = position > 0 && !entry.causes.iter().any(|write| made.contains(write));
            let undone = is_separable.then(|| {
                let current = mended.take().or_else(|| json(answer))?;
                Some(undo(&current, &json(self.entries[position - 1].exchange)?, &json(entry.exchange)?))
            });
            let Some(undone) = undone.flatten() else { return Fit::Stale { write } };
            mended = Some(undone);
        }
        if let Some(mended) = mended {
            return Fit::Mended(mended.to_string().into_bytes());
        }
        let before_any_answer = self.entries.first().map_or(&[][..], |first| library.writes_between(0, first.exchange));
        before_any_answer
            .iter()
            .rfind(|write| !made.contains(write))
            .map_or(Fit::Fits, |write| Fit::Unknown { write: *write })
    }
}
