//! Reads and writes variables.

use super::frames::Frame;
use super::{Keys, Machine, Place};
use crate::domain::{Key, Name, ScopeId, Types, Value};
use crate::flow::{Path, Register, Use, Variable};
use crate::report::WarningKind;
use crate::scripts::Role;

impl Machine<'_> {
    pub(super) fn load(&mut self, frame: &Frame, variable: Variable, usage: Use) -> Value {
        let mut value = match variable {
            Variable::Local(register) => frame.locals.get(register),
            Variable::Captured(scope, name, holder) => self.in_scope(&self.scope(frame, scope, holder), name),
            Variable::Global(name) => self.global_variable(name, usage),
            Variable::Imported(module, name) => self.imported(frame.function.id.script, module, name),
            Variable::Unknown => Value::unknown(),
        };
        if !frame.locals.facts.is_empty() {
            value = self.apply_facts(frame, &Path { root: variable, names: Vec::new() }, value);
        }
        let (is_missing, is_in_doubt) = (value.may_be(Types::ABSENT), value.may_be(Types::MISSING));
        let value = value.without(Types::MISSING);
        if value.is_bottom() || is_missing && matches!(variable, Variable::Global(_)) {
            self.fail(WarningKind::AbsentVariable, |this| this.absent_variable(frame, variable));
        }
        if value.is_bottom() {
            let is_hopeless = matches!(variable, Variable::Global(name) if !self.has_word(|it| &it.defined, name));
            return self.recover(is_hopeless);
        }
        self.pass(!is_in_doubt || matches!(variable, Variable::Captured(..)));
        self.infer(&value);
        value
    }

    fn absent_variable(&mut self, frame: &Frame, variable: Variable) -> String {
        let name = self.quote(|site| site.focus);
        match variable {
            Variable::Imported(module, export) => format!("{module} does not export `{export}`"),
            Variable::Global(global) if !self.declares(global) => {
                let own = frame.function.parameters.iter().map(|(name, ..)| *name);
                let known = own.chain(frame.function.visible.iter().filter_map(|it| it.name())).collect::<Vec<_>>();
                let holder = self.global().into();
                let names = [known, self.names_of(&holder), self.names_near_site()].concat();
                format!("{name} is not defined{}", super::suggestions::advice(&global, names))
            }
            _ => format!("{name} is used before it has a value"),
        }
    }

    fn declares(&mut self, name: Name) -> bool {
        let global = self.global().into();
        !self.entry(&global, Key::Named(name)).is_bottom()
    }

    pub(super) fn scope(&self, frame: &Frame, scope: ScopeId, holder: Option<Register>) -> Value {
        let found = holder.map_or_else(|| self.entry(&frame.callee, Key::Scope(scope)), |it| frame.locals.get(it));
        let observed = || self.observed.as_ref()?.scopes.get(&scope).cloned();
        if found.is_bottom() { observed().unwrap_or(Types::UNKNOWN.into()) } else { found }
    }

    pub(super) fn in_scope(&mut self, scope: &Value, name: Name) -> Value {
        scope.objects.iter().for_each(|address| self.note_read(*address, Key::Named(name)));
        let value = self.entry(scope, Key::Named(name));
        let is_unrecorded = scope.may_be(Types::UNKNOWN) || self.observed.is_some() && value.is_only(Types::MISSING);
        if is_unrecorded { value.or(Value::unknown()) } else { self.blurred(value, name) }
    }

    fn global_variable(&mut self, name: Name, usage: Use) -> Value {
        let global = self.global().into();
        let value = self.find(&global, name, usage);
        if !value.may_be(Types::MISSING) {
            return value;
        }
        // `eval` may name a variable of the function around it.
        let is_made = self.loaded.get(&self.site.script).is_some_and(|script| script.role == Role::Made);
        let may_exist = is_made || self.has_word(|it| &it.tested, name) && usage != Use::Tested;
        match usage {
            _ if may_exist && value.is_only(Types::MISSING) => Value::unknown().or(Types::QUIET_ABSENT),
            _ if may_exist => value.quiet(),
            Use::Tested => value.without(Types::MISSING).or(Types::QUIET_UNDEFINED),
            _ => value,
        }
    }

    pub(super) fn store(&mut self, frame: &mut Frame, variable: Variable, value: Value) -> bool {
        if value.is_bottom() {
            return false;
        }
        self.infer(&value);
        frame.locals.facts.retain(|fact| !fact.is_about(variable));
        match variable {
            Variable::Local(register) => frame.locals.set(register, value),
            Variable::Captured(scope, name, holder) => {
                let scope = self.scope(frame, scope, holder);
                let is_strong = self.sole_object(&scope).is_some();
                scope.objects.iter().for_each(|address| self.note_write(*address, name, &value, is_strong));
                self.set_entry(&scope, Key::Named(name), &value);
            }
            Variable::Global(name) => {
                let global = self.global().into();
                return self.set(&global, &Keys::named(name), &value);
            }
            Variable::Imported(..) | Variable::Unknown => self.escape(&value),
        }
        true
    }

    pub(super) fn declare(&mut self, frame: &mut Frame, variable: Variable, is_hoisted: bool) -> bool {
        let start = Value::from(if is_hoisted { Types::UNDEFINED } else { Types::ABSENT });
        match variable {
            Variable::Local(register) => frame.locals.set(register, start.without(Types::ABSENT)),
            Variable::Captured(scope, name, holder) => {
                self.set_entry(&self.scope(frame, scope, holder), Key::Named(name), &start)
            }
            Variable::Global(name) => {
                let global = self.global().into();
                // `var` leaves alone what is there, such as `window.name`.
                if !is_hoisted || !self.declares(name) && self.browsers_global(name).is_none() {
                    self.set_entry(&global, Key::Named(name), &start);
                }
            }
            Variable::Imported(..) | Variable::Unknown => {}
        }
        true
    }

    pub(super) fn note_write(&mut self, address: crate::domain::Address, name: Name, value: &Value, is_strong: bool) {
        self.written_at.insert(name, self.steps);
        self.change_named(name, value, self.is_fresh(address));
        self.note_change(address, Key::Named(name));
        if is_strong && !self.is_fresh(address) {
            self.note_overwritten(Place::Heap(address.origin, Key::Named(name)));
        }
        if value.may_be(Types::NULLISH | Types::MISSING) && self.tasks.note_cleared(address.origin, name) {
            self.version += 1;
        }
    }

    pub(super) fn take_observed_parameters(&mut self, frame: &mut Frame) -> bool {
        let Some(mut values) = self.observed.as_mut().and_then(|observed| observed.parameters.take()) else {
            return true;
        };
        for (name, variable, site) in frame.function.parameters.clone() {
            self.site = site;
            self.store(frame, variable, values.remove(&name).unwrap_or_else(Value::unknown));
        }
        true
    }
}
