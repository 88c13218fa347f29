//! The life of a page: its scripts in order, the handlers of its load, and then the others in any order.

use std::sync::Arc;

use super::tree::DOCUMENT;
use super::{Markup, PageScript};
use crate::domain::{Address, Name, Types, Value, strings};
use crate::flow::{Goal, SiteId};
use crate::machine::{Arguments, Job, Kind, Machine, NOWHERE};
use crate::scripts::Script;

/// The handlers of the body's attributes that are really the window's.
const OF_WINDOW: [&str; 8] = ["load", "unload", "beforeunload", "resize", "hashchange", "popstate", "message", "error"];

impl Machine<'_> {
    /// An error goes on a sentence that begins with the page.
    pub(crate) fn run_realm(&mut self) -> Result<(), String> {
        let file = self.page.file.clone();
        match self.page.worker {
            Some(goal) => {
                self.run_top_level(&self.scripts.within(&file, oxc_span::Span::new(0, file.text.len() as u32), goal))
            }
            None => {
                let markup = Markup::parse(&file.text, &mut self.page.tree)?;
                self.load_page(markup);
            }
        }
        self.run_event_loop();
        self.page.expects_strange_events = true;
        self.run_event_loop();
        Ok(())
    }

    fn load_page(&mut self, Markup { mut scripts, import_map, handlers }: Markup) {
        let (tree, file) = (&self.page.tree, self.page.file.clone());
        let base = tree.first_with_tag("base").and_then(|it| file.url.join(&tree.elements[it].written("href")?).ok());
        (self.page.base, self.page.import_map) = (base.unwrap_or(file.url.clone()), import_map);
        for index in 0..self.page.tree.elements.len() {
            self.page.tree.elements[index].written("src").inspect(|address| self.load_into(index, &(*address).into()));
        }
        self.run_alone(|this| {
            for (index, event, range) in handlers {
                let Some(range) = range else {
                    this.listen_by_attributes(index);
                    continue;
                };
                let listener = this.function_of_script(&this.scripts.within(&file, range, Goal::Handler));
                let is_of_window = this.page.tree.elements[index].tag == "body" && OF_WINDOW.contains(&event.as_str());
                let target = if is_of_window { this.global().into() } else { this.element(index) };
                this.listen(&target, &event.into(), &listener);
            }
            Value::undefined()
        });
        scripts.sort_by_key(|script| script.is_deferred);
        scripts.iter().for_each(|script| self.run_page_script(script));
        self.page.parsed_until = None;
        ["DOMContentLoaded", "load"].into_iter().for_each(|event| self.run_load_handlers(event));
    }

    fn run_page_script(&mut self, PageScript { element, goal, address, range, is_deferred }: &PageScript) {
        self.page.parsed_until = (!is_deferred).then_some(*element);
        let file = self.page.file.clone();
        // A script that is missing is reported at this offset of the page.
        self.site = SiteId { index: range.start, ..NOWHERE };
        let script = match address {
            Some(address) => self.page.base.join(address).ok().and_then(|url| self.fetch_script(&url, *goal)),
            None => Some(self.scripts.within(&file, *range, *goal)),
        };
        script.inspect(|script| self.run_top_level(script));
    }

    fn run_top_level(&mut self, script: &Arc<Script>) {
        let this = if script.goal == Goal::Module { Value::undefined() } else { self.global().into() };
        self.site = NOWHERE;
        self.run_alone(|machine| machine.run_script(script, this, Arguments::default()));
    }

    fn run_load_handlers(&mut self, event: &str) {
        let is_of_page = |this: &Self, it: &Address| matches!(this.kind(*it), Kind::Global | Kind::Element(DOCUMENT));
        for id in 0..self.tasks.all.len() {
            let task = &self.tasks.all[id];
            if matches!(task.job, Job::Listener { event: own, .. } if own == event)
                && task.values[1].objects.iter().all(|it| is_of_page(self, it))
            {
                self.tasks.all[id].is_done = true;
                self.run_alone(|this| this.run_task(id));
            }
        }
    }

    /// A script element that a script has made, or `importScripts`.
    pub(crate) fn run_added_script(&mut self, address: Name) -> Value {
        let url = self.page.base.join(&address).ok().filter(|_| strings::is_constant(&address));
        self.page.lacks_code |= url.is_none();
        let (script, global) = (url.and_then(|url| self.fetch_script(&url, Goal::Either)), self.global());
        script.map_or(Value::undefined(), |script| self.run_script(&script, global.into(), Arguments::default()))
    }

    /// The top level of a script, as a function to call.
    pub(super) fn function_of_script(&mut self, script: &Arc<Script>) -> Value {
        self.loaded.insert(script.id, script.clone());
        let Some(top) = script.code.functions.first() else { return Value::default() };
        let (site, object) = (std::mem::replace(&mut self.site, top.site), self.instance("Function"));
        let function = self.allocate("function", Kind::Function(top.clone()), object);
        self.site = site;
        function.into()
    }

    /// Runs the functions that exist and that nothing calls, with unknown arguments, for what fails whatever those are.
    pub(crate) fn speculate(&mut self) {
        if self.is_out_of_time {
            return;
        }
        self.is_speculating = true;
        let mut tried = rustc_hash::FxHashSet::default();
        while !self.is_out_of_time {
            self.tasks.all.iter_mut().for_each(|task| task.is_done = true);
            let is_idle =
                |id| !self.findings.entered.contains(id) && !self.findings.entered_on_speculation.contains(id);
            let idle = self.origins().filter_map(|(origin, _, kind)| match kind {
                Kind::Function(it)
                    if is_idle(&it.id) && self.loaded[&it.id.script].is_apps() && tried.insert(origin) =>
                {
                    Some((origin, it.site))
                }
                _ => None,
            });
            let idle: Vec<_> = idle.collect();
            if idle.is_empty() {
                break;
            }
            self.run_alone(|this| {
                for (origin, site) in idle {
                    this.site = site;
                    this.call_later(
                        &this.heap.addresses(origin).collect(),
                        &Types::UNKNOWN.into(),
                        Arguments::any(Value::unknown()),
                    );
                }
                Value::undefined()
            });
            self.run_event_loop();
        }
        // What was found of the code that runs still holds.
        if std::mem::take(&mut self.is_out_of_time) {
            let page = self.scripts.files.name(&self.page.file.url);
            self.findings.speculated.clear();
            self.findings.notes.insert(format!("The functions that nothing calls in {page} were not checked in time."));
        }
    }
}
