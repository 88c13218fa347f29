//! Statements. Each loop has one edge back to its head, from its last block.

use oxc_ast::ast::*;
use oxc_span::GetSpan;

use super::Lowering;
use super::blocks::{Exit, Label};
use crate::domain::{Name, Types, Value};
use crate::flow::{End, Form, Operation, Register, Test, Use};

impl<'a> Lowering<'a> {
    pub(super) fn statements(&mut self, statements: &'a [Statement<'a>]) {
        self.hoist_functions(statements);
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn hoist_functions(&mut self, statements: &'a [Statement<'a>]) {
        for statement in statements {
            let function = match statement {
                Statement::FunctionDeclaration(function) => function,
                Statement::ExportDeclaration(it)
                    if let Declaration::FunctionDeclaration(function) = &it.declaration =>
                {
                    function
                }
                Statement::ExportDefaultDeclaration(it)
                    if let ExportDefaultDeclarationKind::FunctionDeclaration(function) = &it.declaration =>
                {
                    function
                }
                _ => continue,
            };
            if let Some(id) = &function.id {
                let value = self.function(function, Name::default(), Form::Plain, None);
                self.initialize(id, value);
                self.builder.next_register = value;
            }
        }
    }

    fn statement(&mut self, statement: &'a Statement<'a>) {
        if self.is_left_out(statement.span()) && !statement.is_module_declaration() && !statement.is_declaration() {
            return;
        }
        let registers = self.builder.next_register;
        let names = std::mem::take(&mut self.builder.names_ahead);
        match statement {
            Statement::ExpressionStatement(it) => _ = self.used(&it.expression, Use::Tested),
            Statement::BlockStatement(it) => self.block(it),
            Statement::IfStatement(it) => {
                let [yes, no, after] = self.labels();
                self.branch(&it.test, yes, no);
                self.begin(yes);
                self.statement(&it.consequent);
                self.jump(after);
                self.begin(no);
                it.alternate.iter().for_each(|alternate| self.statement(alternate));
                self.begin(after);
            }
            Statement::WhileStatement(it) => self.repeat(names, Some(&it.test), &it.body, |_, _| {}),
            Statement::DoWhileStatement(it) => {
                self.repeat(names, None, &it.body, |this, after| this.go_on_if(&it.test, after))
            }
            Statement::ForStatement(it) => self.in_scope(it.scope_id(), it.span, |this| {
                match &it.init {
                    Some(ForStatementInit::VariableDeclaration(variables)) => this.variables(variables),
                    init => _ = this.expression_or_undefined(init.as_ref().and_then(|it| it.as_expression())),
                }
                this.repeat(names, it.test.as_ref(), &it.body, |this, _| {
                    this.expression_or_undefined(it.update.as_ref());
                });
            }),
            Statement::ForInStatement(it) => {
                let (object, site) = (self.used(&it.right, Use::Tested), self.place(it.right.span()));
                let (name, has_any) =
                    (self.compute(|into| Operation::Names(into, object, site)), self.constant(Types::BOOLEAN));
                let take = |this: &mut Self| this.emit(Operation::Names(name, object, site));
                let ask = Operation::Constant(has_any, Types::BOOLEAN.into());
                self.for_each(names, (name, has_any), (take, ask), (&it.left, &it.body), it.scope_id());
            }
            Statement::ForOfStatement(it) => {
                let (iterable, site) = (self.used(&it.right, Use::Opened), self.place(it.right.span()));
                let [item, has_any] = [(); 2].map(|()| self.register());
                self.emit(Operation::Items(item, has_any, iterable, site));
                let position = self.compute(|into| Operation::FirstPosition(into, iterable));
                let take = |this: &mut Self| {
                    this.count_rounds_in(position);
                    this.emit(Operation::Next(item, iterable, position, site));
                    if it.r#await {
                        let awaited = this.wait_for(item, it.left.span());
                        this.emit(Operation::Copy(item, awaited));
                    }
                };
                let ask = Operation::HasNext(has_any, iterable, position);
                self.for_each(names, (item, has_any), (take, ask), (&it.left, &it.body), it.scope_id());
            }
            Statement::SwitchStatement(it) => self.switch(names, it),
            Statement::LabeledStatement(it) => {
                let ([after], names) = (self.labels(), [names, vec![it.label.name.as_str().into()]].concat());
                self.builder.names_ahead.clone_from(&names);
                self.within(Exit::Target { names, after, again: None, takes_plain_break: false }, &it.body);
                self.begin(after);
            }
            Statement::BreakStatement(it) => self.leave(it.label.as_ref(), false),
            Statement::ContinueStatement(it) => self.leave(it.label.as_ref(), true),
            Statement::ReturnStatement(it) => {
                let result = self.expression_or_undefined(it.argument.as_ref());
                self.unwind(0, |this| this.end(End::Return(result)));
            }
            Statement::ThrowStatement(it) => {
                let thrown = self.expression(&it.argument);
                self.end(End::Throw(thrown));
            }
            Statement::TryStatement(it) => self.attempt(it),
            Statement::WithStatement(it) => {
                let (_, site) = (self.expression(&it.object), self.place(it.object.span()));
                self.emit(Operation::Unmodelled("`with`", site));
                self.depth_in_with += 1;
                self.statement(&it.body);
                self.depth_in_with -= 1;
            }
            other if let Some(declaration) = other.as_declaration() => self.declaration(declaration),
            other if let Some(declaration) = other.as_module_declaration() => self.module_declaration(declaration),
            _ => {}
        }
        self.builder.next_register = registers;
    }

    pub(super) fn declaration(&mut self, declaration: &'a Declaration<'a>) {
        match declaration {
            Declaration::VariableDeclaration(it) => self.variables(it),
            Declaration::ClassDeclaration(it) => _ = self.class(it, Name::default()),
            _ => {}
        }
    }

    fn variables(&mut self, it: &'a VariableDeclaration<'a>) {
        let registers = self.builder.next_register;
        for VariableDeclarator { id, init, span, .. } in &it.declarations {
            let name = id.get_identifier_name().map_or(Name::default(), |name| name.as_str().into());
            let value = match init {
                _ if self.is_left_out(*span) => continue,
                Some(init) if name.is_empty() => self.used(init, Use::Opened),
                Some(init) => self.named_expression(init, name),
                None if it.kind.is_var() => continue,
                None => self.constant(Value::undefined()),
            };
            self.bind(id, value);
            self.builder.next_register = registers;
        }
    }

    pub(super) fn block(&mut self, it: &'a BlockStatement<'a>) {
        self.in_scope(it.scope_id(), it.span, |this| this.statements(&it.body));
    }

    fn within(&mut self, exit: Exit<'a>, body: &'a Statement<'a>) {
        self.builder.exits.push(exit);
        self.statement(body);
        self.builder.exits.pop();
    }

    fn go_on_if(&mut self, test: &'a Expression<'a>, otherwise: Label) {
        let [next] = self.labels();
        self.branch(test, next, otherwise);
        self.begin(next);
    }

    fn repeat(
        &mut self,
        names: Vec<Name>,
        test: Option<&'a Expression<'a>>,
        body: &'a Statement<'a>,
        at_end: impl FnOnce(&mut Self, Label),
    ) {
        let [head, again, after] = self.labels();
        self.begin_loop(head);
        test.iter().for_each(|test| self.go_on_if(test, after));
        self.within(Exit::Target { names, after, again: Some(again), takes_plain_break: true }, body);
        self.begin(again);
        at_end(self, after);
        self.jump(head);
        self.begin(after);
    }

    /// The test for an item comes once, ahead of the loop, so a list that has items is known to run the body.
    fn for_each(
        &mut self,
        names: Vec<Name>,
        (item, has_any): (Register, Register),
        (take, ask_for_more): (impl FnOnce(&mut Self), Operation),
        (left, body): (&'a ForStatementLeft<'a>, &'a Statement<'a>),
        scope: oxc_semantic::ScopeId,
    ) {
        let [head, again, after] = self.labels();
        self.split(has_any, Test::Truthy, None, head, after);
        self.begin_loop(head);
        take(self);
        self.in_scope(scope, left.span(), |this| {
            match (left, left.as_assignment_target()) {
                (ForStatementLeft::VariableDeclaration(it), _) => {
                    it.declarations.iter().for_each(|it| this.bind(&it.id, item))
                }
                (_, target) => target.iter().for_each(|target| this.assign(target, item)),
            }
            this.within(Exit::Target { names, after, again: Some(again), takes_plain_break: true }, body);
        });
        self.begin(again);
        self.emit(ask_for_more);
        // The way out comes first, so that it is judged for each round before the next one begins.
        let [ends, goes_on] = self.labels();
        self.fork(ends, goes_on);
        for (start, outcome, next) in [(ends, false, after), (goes_on, true, head)] {
            self.begin(start);
            self.emit(Operation::Assume(has_any, Test::Truthy, outcome, None));
            self.jump(next);
        }
        self.begin(after);
    }

    fn switch(&mut self, names: Vec<Name>, it: &'a SwitchStatement<'a>) {
        let (subject, path) =
            (self.in_condition(|this| this.expression(&it.discriminant)), self.path_of(&it.discriminant));
        let [after] = self.labels();
        self.in_scope(it.scope_id(), it.span, |this| {
            it.cases.iter().for_each(|case| this.hoist_functions(&case.consequent));
            let bodies: Vec<_> = it.cases.iter().map(|case| (case, this.labels::<1>()[0])).collect();
            for (test, body) in bodies.iter().filter_map(|(case, body)| Some((case.test.as_ref()?, *body))) {
                let (value, [next]) = (this.in_condition(|this| this.expression(test)), this.labels());
                this.split(subject, Test::Equals(value), path.clone(), body, next);
                this.begin(next);
                this.builder.next_register = value.max(subject + 1);
            }
            this.jump(bodies.iter().find(|(case, _)| case.test.is_none()).map_or(after, |(_, body)| *body));
            this.builder.exits.push(Exit::Target { names, after, again: None, takes_plain_break: true });
            for (case, body) in bodies {
                this.begin(body);
                case.consequent.iter().for_each(|statement| this.statement(statement));
            }
            this.builder.exits.pop();
        });
        self.begin(after);
    }
}
