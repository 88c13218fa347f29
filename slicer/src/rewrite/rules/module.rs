//! An import is a live view of another module's variable, so the two share a slot, under the exported name.
//!
//! ```text
//! export let count = 0; count++       … (_jt$add(1, 0, _jt$named("count"), …), count++)
//! import { count as n } from …; n     … n     with the label _jt$global("count", @)
//! ```

use std::collections::HashMap;

use oxc_ast::ast::*;
use oxc_semantic::{Scoping, SymbolId};

pub(crate) fn shared_bindings(program: &Program, scoping: &Scoping) -> HashMap<SymbolId, String> {
    let mut imported = HashMap::new();
    let mut exported = Vec::new();
    for statement in &program.body {
        match statement {
            Statement::ImportDeclaration(it) => {
                for specifier in it.specifiers.iter().flatten() {
                    if let ImportDeclarationSpecifier::ImportSpecifier(it) = specifier {
                        imported.insert(it.local.symbol_id(), it.imported.name().to_string());
                    }
                }
            }
            Statement::ExportNamedDeclaration(it) => {
                for specifier in &it.specifiers {
                    if let ModuleExportName::IdentifierReference(local) = &specifier.local {
                        let symbol = scoping.get_reference(local.reference_id()).symbol_id();
                        exported.extend(symbol.map(|symbol| (symbol, specifier.exported.name().to_string())));
                    }
                }
            }
            Statement::ExportDeclaration(it) => {
                if let Declaration::VariableDeclaration(it) = &it.declaration {
                    let names = it.declarations.iter().flat_map(|it| it.id.get_binding_identifiers());
                    exported.extend(names.map(|name| (name.symbol_id(), name.name.to_string())));
                }
            }
            _ => {}
        }
    }
    imported.extend(exported.into_iter().filter(|(symbol, _)| scoping.symbol_is_mutated(*symbol)));
    imported
}
