//! `try`, and the jumps that leave statements. The code of `finally` is repeated for each way out.

use oxc_ast::ast::{LabelIdentifier, TryStatement};

use super::Lowering;
use super::blocks::Exit;
use crate::flow::End;

impl<'a> Lowering<'a> {
    pub(super) fn attempt(&mut self, it: &'a TryStatement<'a>) {
        let (outer, thrown, [catch, failed, done, after]) = (self.builder.handler, self.register(), self.labels());
        let around_catch = if it.finalizer.is_some() { Some((failed, thrown)) } else { outer };
        self.builder.exits.extend(it.finalizer.as_ref().map(|block| Exit::Finally(block, outer)));
        self.use_handler(if it.handler.is_some() { Some((catch, thrown)) } else { around_catch });
        self.block(&it.block);
        self.builder.handler = around_catch;
        self.jump(done);
        if let Some(clause) = &it.handler {
            self.begin(catch);
            self.in_scope(clause.scope_id(), clause.span, |this| {
                this.in_scope(clause.body.scope_id(), clause.body.span, |this| {
                    clause.param.iter().for_each(|parameter| this.bind(&parameter.pattern, thrown));
                    this.statements(&clause.body.body);
                });
            });
        }
        self.builder.handler = outer;
        self.begin(done);
        if let Some(finalizer) = &it.finalizer {
            self.builder.exits.pop();
            self.block(finalizer);
            self.jump(after);
            self.begin(failed);
            self.block(finalizer);
            self.end(End::Throw(thrown));
            self.begin(after);
        }
    }

    /// `break`, or `continue`.
    pub(super) fn leave(&mut self, label: Option<&LabelIdentifier>, goes_on: bool) {
        let target = self.builder.exits.iter().enumerate().rev().find_map(|(depth, exit)| {
            let Exit::Target { names, after, again, takes_plain_break } = exit else { return None };
            let is_meant =
                label.map_or(*takes_plain_break, |label| names.iter().any(|name| *name == label.name.as_str()));
            Some((depth, if goes_on { (*again)? } else { *after })).filter(|_| is_meant)
        });
        if let Some((depth, target)) = target {
            self.unwind(depth, |this| this.jump(target));
        }
    }

    /// Runs each `finally` on the way out to a depth, and then `last`.
    pub(super) fn unwind(&mut self, depth: usize, last: impl FnOnce(&mut Self)) {
        let (handler, mut left) = (self.builder.handler, Vec::new());
        while self.builder.exits.len() > depth
            && let Some(exit) = self.builder.exits.pop()
        {
            if let Exit::Finally(block, outer) = exit {
                self.use_handler(outer);
                self.block(block);
            }
            left.push(exit);
        }
        self.builder.handler = handler;
        last(self);
        self.builder.exits.extend(left.into_iter().rev());
    }
}
