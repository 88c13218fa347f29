//! One pass before lowering: the words of a script, and where its classes and the app's own code are.

use oxc_ast::ast::*;
use oxc_ast_visit::{Visit, walk};
use oxc_semantic::{ScopeId, Scoping};
use rustc_hash::FxHashSet;

use super::Ownership;
use crate::domain::Name;
use crate::flow::Words;

#[derive(Default)]
pub(super) struct Survey {
    pub(super) words: Words,
    /// Their fields run later, as functions do, though oxc gives them no scope of their own.
    pub(super) classes: FxHashSet<ScopeId>,
    /// The offsets of the app's calls and functions, in order.
    pub(super) marks_of_app: Vec<u32>,
}

struct Surveyor<'s> {
    survey: Survey,
    is_library: Ownership<'s>,
}

impl Survey {
    pub(super) fn of(program: &Program, scoping: &Scoping, is_library: Ownership) -> Self {
        let mut surveyor = Surveyor { survey: Self::default(), is_library };
        surveyor.visit_program(program);
        let mut survey = surveyor.survey;
        survey.marks_of_app.sort_unstable();
        let globals = scoping.get_bindings(scoping.root_scope_id()).keys();
        survey.words.defined.extend(globals.map(|name| Name::from(name.as_str())));
        survey
    }
}

impl Words {
    /// A computed key or a piece of markup can make a name of any word.
    pub(crate) fn define_words_of(&mut self, text: &str) {
        let words = text.split(|character: char| !character.is_alphanumeric() && !"_$".contains(character));
        self.defined.extend(words.filter(|word| (1..64).contains(&word.len())).map(Name::from));
    }
}

impl Surveyor<'_> {
    fn mark(&mut self, span: Span) {
        if !(self.is_library)(span.start) {
            self.survey.marks_of_app.push(span.start);
        }
    }

    fn string(&mut self, text: &str, span: Span) {
        self.survey.words.define_words_of(text);
        if !(self.is_library)(span.start) {
            self.survey.words.strings.push(text.into());
        }
    }

    fn used(&mut self, name: &str) {
        *self.survey.words.used.entry(name.into()).or_default() += 1;
    }

    fn assigned(&mut self, name: &str) {
        self.survey.words.assigned.insert(name.into());
        self.survey.words.defined.insert(name.into());
    }
}

impl<'a> Visit<'a> for Surveyor<'_> {
    fn visit_class(&mut self, it: &Class<'a>) {
        self.survey.classes.insert(it.scope_id());
        self.mark(it.span);
        walk::walk_class(self, it);
    }

    fn visit_formal_parameters(&mut self, it: &FormalParameters<'a>) {
        self.mark(it.span);
        walk::walk_formal_parameters(self, it);
    }

    fn visit_call_expression(&mut self, it: &CallExpression<'a>) {
        self.mark(it.span);
        walk::walk_call_expression(self, it);
    }

    fn visit_simple_assignment_target(&mut self, it: &SimpleAssignmentTarget<'a>) {
        match it {
            SimpleAssignmentTarget::AssignmentTargetIdentifier(name) => self.assigned(&name.name),
            SimpleAssignmentTarget::StaticMemberExpression(member) => self.assigned(&member.property.name),
            SimpleAssignmentTarget::PrivateFieldExpression(member) => self.assigned(&format!("#{}", member.field.name)),
            _ => {}
        }
        walk::walk_simple_assignment_target(self, it);
    }

    fn visit_assignment_target_property_identifier(&mut self, it: &AssignmentTargetPropertyIdentifier<'a>) {
        self.assigned(&it.binding.name);
        walk::walk_assignment_target_property_identifier(self, it);
    }

    fn visit_property_key(&mut self, it: &PropertyKey<'a>) {
        self.survey.words.defined.extend(it.static_name().map(|name| Name::from(&name)));
        walk::walk_property_key(self, it);
    }

    /// The key of a pattern is read, and defines nothing.
    fn visit_binding_property(&mut self, it: &BindingProperty<'a>) {
        it.key.static_name().inspect(|name| self.used(name));
        self.visit_binding_pattern(&it.value);
    }

    fn visit_static_member_expression(&mut self, it: &StaticMemberExpression<'a>) {
        self.used(&it.property.name);
        walk::walk_static_member_expression(self, it);
    }

    fn visit_string_literal(&mut self, it: &StringLiteral<'a>) {
        self.string(&it.value, it.span);
    }

    fn visit_template_element(&mut self, it: &TemplateElement<'a>) {
        self.string(&it.value.cooked.unwrap_or(it.value.raw), it.span);
    }

    fn visit_numeric_literal(&mut self, it: &NumericLiteral<'a>) {
        if !(self.is_library)(it.span.start) {
            self.survey.words.numbers.push(it.value);
        }
    }
}
