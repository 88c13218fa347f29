//! A test that decides whether something is done is a path condition, and goes to a hook. One that only chooses
//! between values is part of the result's label. One whose branches change nothing is left out (Rule 2).
//!
//! ```text
//! if (A) return;      if (_jt$test(A, A', @)) return;
//! if (A) f();         { if ((u = _jt$trial(A, A', @), t = _jt.tried, u)) f(); _jt$endTrial(t); }
//! A ? 1 : b           _jt$pass(A, A') ? (_jt$label = A', 1) : (_jt$label = _jt$join(b', A'), b)
//! ```

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_semantic::ScopeFlags;
use oxc_span::GetSpan;

use super::shortcut::Purpose;
use crate::rewrite::code::{Code, code};
use crate::rewrite::label::{Label, Value};
use crate::rewrite::rewriter::{Rewriter, quietly, then};

/// Looking further into each of many nested branches would take quadratic time.
const MOST_NODES_LOOKED_AT: usize = 200;

/// What code can do when it runs, from least to most.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Effect {
    None,
    /// Only what it calls can change anything, which the hooks will see.
    Calls,
    Any,
}

impl<'a> Rewriter<'a> {
    /// A value that decides what happens next, or goes where its label cannot follow.
    pub(super) fn escaping(&mut self, Value { code, label }: Value, offset: u32) -> Code {
        if label.is_constant() { code } else { code!["_jt$test(", code, format!(",{label},{})", self.site(offset))] }
    }

    pub(super) fn replace_test(&mut self, test: &Expression<'a>) {
        let code = self.unlabelled(test, Purpose::Test);
        self.replace(test.span(), code);
    }

    pub(crate) fn if_statement(&mut self, it: &IfStatement<'a>) -> Code {
        // To run the line of `--reaches` is an effect too.
        let is_watched = self.watched.is_some_and(|line| line.start < it.span.end && it.span.start < line.end);
        let taken = if is_watched { Effect::Any } else { effect_of(|finder| finder.visit_statement(&it.consequent)) };
        let other = effect_of(|finder| it.alternate.iter().for_each(|other| finder.visit_statement(other)));
        let trial = (taken == Effect::Calls && other == Effect::None).then(|| self.scopes.temporary());
        let code = self.walked(it.span, |this| {
            match &trial {
                Some(trial) => {
                    let Value { code, label } = this.expression(&it.test);
                    let tried = code!["_jt$trial(", code, format!(",{label},{})", this.site(it.test.span().start))];
                    let tried = this.followed(tried, format!("{trial}=_jt.tried"));
                    this.replace(it.test.span(), tried);
                }
                None if taken == Effect::None && other == Effect::None => {
                    // It decides nothing, but it is still a read.
                    let Value { code, label } = this.expression(&it.test);
                    let read = if label.is_constant() { String::new() } else { label.to_string() };
                    this.replace(it.test.span(), then(code, read));
                }
                None => this.replace_test(&it.test),
            }
            this.visit_statement(&it.consequent);
            it.alternate.iter().for_each(|other| this.visit_statement(other));
        });
        match trial {
            Some(trial) => code!["{", code, ";", quietly(&format!("_jt$endTrial({trial})")), "}"],
            None => code,
        }
    }

    pub(crate) fn switch(&mut self, it: &SwitchStatement<'a>) -> Code {
        self.walked(it.span, |this| {
            this.replace_test(&it.discriminant);
            for case in &it.cases {
                case.test.iter().for_each(|test| this.replace_test(test));
                this.visit_statements(&case.consequent);
            }
        })
    }

    pub(crate) fn conditional(&mut self, it: &ConditionalExpression<'a>) -> Value {
        Value::in_register(self.walked(it.span, |this| this.choice(&it.test, &[&it.consequent, &it.alternate])))
    }

    pub(crate) fn logical(&mut self, it: &LogicalExpression<'a>) -> Value {
        Value::in_register(self.walked(it.span, |this| this.choice(&it.left, &[&it.right])))
    }

    /// Whichever part runs last leaves the label in the register.
    fn choice(&mut self, test: &Expression<'a>, branches: &[&Expression<'a>]) {
        let decides = has_effect(branches);
        // Its test is never the result.
        if decides && branches.len() == 2 {
            self.replace_test(test);
            return branches.iter().for_each(|branch| self.replace_branch(branch, Label::default()));
        }
        let Value { code, label } = self.scoped(|this| this.expression(test));
        let kept = if label.is_fleeting() { Label::of(self.scopes.temporary()) } else { label.clone() };
        let given = if label.is_fleeting() { format!("{kept}={label}") } else { label.to_string() };
        let code = if decides {
            code!["_jt$test(", code, format!(",{given},{})", self.site(test.span().start))]
        } else {
            code!["_jt$pass(", code, format!(",{given})")]
        };
        self.replace(test.span(), code);
        // A path condition is in the log already, and need not be in the value too.
        let chooser = if decides { Label::default() } else { kept };
        branches.iter().for_each(|branch| self.replace_branch(branch, chooser.clone()));
    }

    fn replace_branch(&mut self, branch: &Expression<'a>, chooser: Label) {
        let Value { code, label } = self.scoped(|this| this.expression(branch));
        let code = self.passed(branch, Value { code, label: label.join(chooser) });
        self.replace(branch.span(), code);
    }
}

pub(super) fn has_effect(branches: &[&Expression]) -> bool {
    effect_of(|finder| branches.iter().for_each(|branch| finder.visit_expression(branch))) != Effect::None
}

fn effect_of(look: impl FnOnce(&mut EffectFinder)) -> Effect {
    let mut finder = EffectFinder { found: Effect::None, nodes: 0 };
    look(&mut finder);
    finder.found
}

struct EffectFinder {
    found: Effect,
    nodes: usize,
}

impl EffectFinder {
    /// Returns whether to look further.
    fn note(&mut self, effect: Effect) -> bool {
        self.nodes += 1;
        let effect = if self.nodes > MOST_NODES_LOOKED_AT { Effect::Any } else { effect };
        if effect > self.found {
            self.found = effect;
        }
        self.found != Effect::Any
    }
}

impl<'a> Visit<'a> for EffectFinder {
    fn visit_statement(&mut self, it: &Statement<'a>) {
        let is_plain = matches!(
            it,
            Statement::BlockStatement(_)
                | Statement::ExpressionStatement(_)
                | Statement::IfStatement(_)
                | Statement::EmptyStatement(_)
        ) || matches!(it, Statement::VariableDeclaration(it) if it.kind.is_lexical());
        if self.note(if is_plain { Effect::None } else { Effect::Any }) {
            walk::walk_statement(self, it);
        }
    }

    fn visit_expression(&mut self, it: &Expression<'a>) {
        let effect = match it {
            Expression::NewExpression(_) | Expression::TaggedTemplateExpression(_) => Effect::Calls,
            Expression::UnaryExpression(it) if it.operator.is_delete() => Effect::Any,
            Expression::AssignmentExpression(_)
            | Expression::UpdateExpression(_)
            | Expression::AwaitExpression(_)
            | Expression::YieldExpression(_)
            | Expression::ImportExpression(_)
            | Expression::ClassExpression(_) => Effect::Any,
            _ => Effect::None,
        };
        if self.note(effect) {
            walk::walk_expression(self, it);
        }
    }

    fn visit_call_expression(&mut self, it: &CallExpression<'a>) {
        let only_logs = it.callee.as_member_expression().is_some_and(|it| it.object().is_specific_id("console"));
        if self.note(if only_logs { Effect::None } else { Effect::Calls }) {
            walk::walk_call_expression(self, it);
        }
    }

    fn visit_function(&mut self, _: &Function<'a>, _: ScopeFlags) {}

    fn visit_arrow_function_expression(&mut self, _: &ArrowFunctionExpression<'a>) {}
}
