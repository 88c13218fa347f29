//! Runs scripts and modules, and follows imports.

use std::sync::Arc;

use url::Url;

use super::recursion::Invocation;
use super::{Arguments, Keys, Machine};
use crate::domain::{Name, Slot, Types, Value};
use crate::files::Unavailable;
use crate::flow::{Definition, Goal, Variable};
use crate::scripts::{Role, Script};

/// Modules can pass an export on in a circle.
const LONGEST_REEXPORT: usize = 32;

impl Machine<'_> {
    /// Says so, if it cannot be had.
    pub(crate) fn fetch_script(&mut self, url: &Url, goal: Goal) -> Option<Arc<Script>> {
        let cause = match self.scripts.external(url, goal, self.page.file.encoding) {
            Ok(script) => return Some(script),
            Err(cause) => cause,
        };
        self.page.lacks_code = true;
        match cause {
            Unavailable::Missing(cause) => self.missing_script(url, &cause),
            Unavailable::OutOfReach(cause) => {
                self.findings.notes.insert(format!("{} is left out: {cause}.", self.scripts.files.name(url)));
            }
        }
        None
    }

    /// Returns what its last expression gives, for `eval`.
    pub(crate) fn run_script(&mut self, script: &Arc<Script>, this: Value, arguments: Arguments) -> Value {
        let is_new = self.loaded.insert(script.id, script.clone()).is_none();
        self.version += u32::from(is_new);
        self.page.lacks_code |= script.error.is_some() && script.role != Role::Made;
        self.page.has_unknown_code |= script.role == Role::Opaque || script.role == Role::Bundle;
        let Some(top) = script.code.functions.first() else { return Value::unknown() };
        if let Some(module) = &script.code.module {
            if self
                .modules
                .get(&script.id)
                .is_some_and(|scope| scope.objects.iter().all(|it| self.heap.get(*it).is_some()))
            {
                return Value::undefined();
            }
            self.modules.insert(script.id, Value::default());
            for (specifier, site) in &module.requests {
                self.site = *site;
                if let Some(imported) = self.module(script.id, specifier) {
                    self.surely(|this| this.run_script(&imported, Value::undefined(), Arguments::default()));
                }
            }
        }
        self.call_function(top, Invocation { callee: Value::default(), this, arguments })
    }

    fn module(&mut self, importer: u32, specifier: &str) -> Option<Arc<Script>> {
        let base = self.loaded.get(&importer).map_or(&self.page.base, |script| &script.file.url);
        let Some(url) = self.page.resolve_module(specifier, base) else {
            self.findings.notes.insert(format!("The import of `{specifier}` is left out: no import map names it."));
            self.page.has_unknown_code = true;
            return None;
        };
        let is_code = ![".json", ".css", ".wasm"].iter().any(|ending| url.path().ends_with(ending));
        if is_code { self.fetch_script(&url, Goal::Module) } else { None }
    }

    pub(super) fn imported(&mut self, importer: u32, specifier: Name, name: Name) -> Value {
        self.export_of(importer, specifier, name, 0)
    }

    fn export_of(&mut self, importer: u32, specifier: Name, name: Name, depth: usize) -> Value {
        // A module that is missing has had its warning, where it is imported.
        let site = std::mem::replace(&mut self.site, super::NOWHERE);
        let script = self.module(importer, &specifier).filter(|_| depth < LONGEST_REEXPORT);
        self.site = site;
        let Some((script, module)) = script.as_ref().and_then(|it| Some((it, it.code.module.as_ref()?))) else {
            return Value::unknown();
        };
        match module.exports.get(&name) {
            _ if name == "*" => self.namespace(importer, specifier, script, depth),
            Some(Variable::Captured(_, local, _)) => {
                let scope = self.modules.get(&script.id).cloned().unwrap_or_default();
                // It may not have got that far, past an `await` or in a circle of imports.
                let value = self.in_scope(&scope, *local).without(Types::MISSING);
                self.known(value)
            }
            Some(Variable::Imported(specifier, name)) => self.export_of(script.id, *specifier, *name, depth + 1),
            Some(_) => Value::unknown(),
            None => module.passed_on.iter().map(|it| self.export_of(script.id, *it, name, depth + 1)).collect(),
        }
    }

    fn namespace(&mut self, importer: u32, specifier: Name, script: &Script, depth: usize) -> Value {
        let namespace = Value::from(self.new_object(&specifier));
        let Some(module) = &script.code.module else { return Value::unknown() };
        for name in module.exports.keys() {
            let value = self.export_of(importer, specifier, *name, depth + 1);
            let is_live = script.code.words.assigned.contains(name);
            self.define(
                &namespace,
                &Keys::named(*name),
                &if is_live { value.or(Value::unknown()) } else { value },
                Definition::Value,
            );
        }
        for passed_on in &module.passed_on {
            let others = self.export_of(script.id, *passed_on, "*".into(), depth + 1);
            self.copy_properties(&namespace, &others, &["default".into()]);
        }
        namespace
    }

    /// `import()`. The module runs at once, which is no later than it really does.
    pub(super) fn import(&mut self, specifier: &Value) -> Value {
        let importer = self.site.script;
        let namespace = match specifier.constants() {
            Some(specifiers) => self.either(specifiers, |this, specifier| {
                let site = this.site;
                if let Some(script) = this.module(importer, specifier) {
                    this.surely(|this| this.run_script(&script, Value::undefined(), Arguments::default()));
                }
                this.site = site;
                this.imported(importer, *specifier, "*".into())
            }),
            None => {
                self.unmodelled("an import of an address that is not known");
                self.page.has_unknown_code = true;
                Value::unknown()
            }
        };
        self.new_promise(Slot::Elements, namespace)
    }
}
