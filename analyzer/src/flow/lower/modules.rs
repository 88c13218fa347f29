//! Imports and exports.

use oxc_ast::ast::*;
use oxc_span::GetSpan;

use super::Lowering;
use crate::domain::Name;
use crate::flow::{Form, Operation, Variable};

impl<'a> Lowering<'a> {
    pub(super) fn link_imports(&mut self, statements: &'a [Statement<'a>]) {
        for statement in statements {
            match statement {
                Statement::ImportDeclaration(it) => {
                    let module = self.request(&it.source);
                    for specifier in it.specifiers.iter().flatten() {
                        let name = match specifier {
                            ImportDeclarationSpecifier::ImportSpecifier(it) => it.imported.name().as_str(),
                            ImportDeclarationSpecifier::ImportDefaultSpecifier(_) => "default",
                            ImportDeclarationSpecifier::ImportNamespaceSpecifier(_) => "*",
                        };
                        self.variables.insert(specifier.local().symbol_id(), Variable::Imported(module, name.into()));
                    }
                }
                Statement::ExportFromDeclaration(it) => {
                    let module = self.request(&it.source);
                    for ExportSpecifier { local, exported, .. } in &it.specifiers {
                        self.export(&exported.name(), Variable::Imported(module, local.name().as_str().into()));
                    }
                }
                Statement::ExportAllDeclaration(it) => {
                    let module = self.request(&it.source);
                    match &it.exported {
                        Some(name) => self.export(&name.name(), Variable::Imported(module, "*".into())),
                        None => self.module.get_or_insert_default().passed_on.push(module),
                    }
                }
                _ => {}
            }
        }
    }

    fn request(&mut self, source: &StringLiteral) -> Name {
        let request = (Name::from(source.value.as_str()), self.place(source.span));
        self.module.get_or_insert_default().requests.push(request);
        request.0
    }

    fn export(&mut self, name: &str, variable: Variable) {
        self.survey.words.defined.insert(name.into());
        self.module.get_or_insert_default().exports.insert(name.into(), variable);
    }

    pub(super) fn module_declaration(&mut self, it: &'a ModuleDeclaration<'a>) {
        match it {
            ModuleDeclaration::ExportDeclaration(it) => {
                self.declaration(&it.declaration);
                let names = match &it.declaration {
                    Declaration::VariableDeclaration(it) => {
                        it.declarations.iter().flat_map(|it| it.id.get_binding_identifiers()).collect()
                    }
                    other => Vec::from_iter(other.id()),
                };
                names.into_iter().for_each(|name| self.export(&name.name, self.variable_of(name.symbol_id())));
            }
            ModuleDeclaration::ExportNamedDeclaration(it) => {
                for ExportSpecifier { local, exported, .. } in &it.specifiers {
                    if let ModuleExportName::IdentifierReference(local) = local {
                        self.export(&exported.name(), self.variable_named(local));
                    }
                }
            }
            ModuleDeclaration::ExportDefaultDeclaration(it) => self.export_default(&it.declaration),
            _ => {}
        }
    }

    fn export_default(&mut self, it: &'a ExportDefaultDeclarationKind<'a>) {
        let name = Name::from("default");
        let value = match (it, it.as_expression()) {
            (ExportDefaultDeclarationKind::FunctionDeclaration(function), _) => match &function.id {
                Some(id) => return self.export(&name, self.variable_of(id.symbol_id())),
                None => self.function(function, name, Form::Plain, None),
            },
            (ExportDefaultDeclarationKind::ClassDeclaration(class), _) => self.class(class, name),
            (_, Some(expression)) => self.named_expression(expression, name),
            _ => return,
        };
        let Some((scope, holder)) = self.builder.open_scopes.first().copied() else { return };
        let (variable, site) = (Variable::Captured(scope, name, Some(holder)), self.place(it.span()));
        self.emit(Operation::Store(variable, value, site));
        self.export(&name, variable);
    }
}
