//! Moves the virtual clock. Timers run in the page; answers wait here; real work is always finished first.

use std::collections::BTreeMap;
use std::time::Duration;

use jstrace_trace::Millis;
use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::json;

use super::network::Paused;
use super::plan::Aftermath;
use super::realm::RealmId;
use super::run::Run;
use crate::answers::SocketEvent;
use crate::chrome::Client;
use crate::error::Result;

/// Real time without a word from Chrome, after which what it was loading is taken to wait for the virtual clock.
const LOADING_SILENCE: Duration = Duration::from_secs(3);
/// The same for a navigation that was asked for: it begins within a millisecond or two, or was cancelled.
const NAVIGATION_SILENCE: Duration = Duration::from_millis(300);
/// No answer comes at once, so that a page which asks again on each one cannot keep the clock from moving.
const LEAST_LATENCY: Millis = 0.5;
/// A request that was recorded further ahead than this is not the one being made, but a later one like it.
const MOST_LAG: Millis = 3000.0;
/// Input can start a request that the page's script does not see. It is learnt of this late at most, as in `page/realm.ts`.
const UNATTENDED_TIME: Millis = 32.0;
/// Realms that message each other without end get this many turns for each `FORCED_TICK`.
const MOST_TURNS: usize = 100;
const FORCED_TICK: Millis = 16.0;

pub(super) enum Delivery<'a> {
    Response(Paused<'a>),
    Socket { realm: RealmId, socket: usize, event: SocketEvent },
}

#[derive(Default)]
pub(super) struct Agenda<'a> {
    /// With their earliest starts and their delays. They were set off while a realm ran, so their times are known only once it has said where it stopped.
    new: Vec<(Millis, Millis, Delivery<'a>)>,
    /// By time and then order of arrival. The bits of positive floats sort as the floats do.
    timed: BTreeMap<(u64, usize), Delivery<'a>>,
    count: usize,
    /// Something has reached the page, whose consequences must be seen before time moves.
    is_stirred: bool,
}

/// Mirrors `Ran` in `page/commands.ts`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Ran {
    now: Millis,
    next_due: Option<Millis>,
    timers: usize,
    stirred: bool,
    aftermath: Aftermath,
}

impl<'a> Agenda<'a> {
    /// Due `delay` after now, or after `earliest` if that is a little later.
    pub(super) fn add(&mut self, earliest: Millis, delay: Millis, delivery: Delivery<'a>) {
        self.new.push((earliest, delay.max(LEAST_LATENCY), delivery));
    }

    pub(super) fn stir(&mut self) {
        self.is_stirred = true;
    }

    pub(super) fn take_new_response(&mut self, url: &str) -> Option<Paused<'a>> {
        let position = self
            .new
            .iter()
            .rposition(|(.., delivery)| matches!(delivery, Delivery::Response(paused) if paused.url == url))?;
        match self.new.remove(position).2 {
            Delivery::Response(paused) => Some(paused),
            Delivery::Socket { .. } => None,
        }
    }

    fn fix_times(&mut self, now: Millis) {
        for (earliest, delay, delivery) in self.new.drain(..) {
            let start = if earliest < now + MOST_LAG { earliest.max(now) } else { now };
            self.count += 1;
            self.timed.insert(((start + delay).to_bits(), self.count), delivery);
        }
    }

    fn next_due(&self) -> Millis {
        self.timed.first_key_value().map_or(Millis::INFINITY, |((bits, _), _)| Millis::from_bits(*bits))
    }
}

impl Run<'_, '_> {
    /// Lets time pass between steps, and brings the screen up to date.
    pub(super) fn pause(&mut self, delay: Millis) -> Result<()> {
        self.pass(delay, true)
    }

    /// Lets time pass between the events of a step.
    pub(super) fn wait(&mut self, delay: Millis) -> Result<()> {
        self.pass(delay, false)
    }

    /// When a timer or an answer is next due.
    pub(super) fn next_due(&self) -> Millis {
        self.realms.iter().filter_map(|realm| realm.next_due).fold(self.agenda.next_due(), Millis::min)
    }

    pub(super) fn finish_loading(&mut self) -> Result<()> {
        self.handle_until(NAVIGATION_SILENCE, |run| !run.network.traffic.expects_navigation)?;
        self.network.traffic.expects_navigation = false;
        if !self.handle_until(LOADING_SILENCE, |run| !run.network.traffic.is_busy())? {
            self.learn_slow_requests();
            self.network.traffic.give_up();
        }
        Ok(())
    }

    fn pass(&mut self, delay: Millis, draws: bool) -> Result<()> {
        let end = self.cursor + delay;
        let mut turns = (self.now, 0);
        while !self.is_over() {
            self.finish_loading()?;
            self.agenda.fix_times(self.now);
            turns = if turns.0 == self.now { (self.now, turns.1 + 1) } else { (self.now, 0) };
            let is_stirred = std::mem::take(&mut self.agenda.is_stirred);
            let is_restless = turns.1 > MOST_TURNS && self.agenda.next_due() > self.now;
            if is_restless && self.now >= end {
                break;
            }
            if is_restless {
                self.now = end.min(self.now + FORCED_TICK);
            }
            if !is_stirred && self.agenda.next_due() <= self.now {
                self.deliver()?;
                continue;
            }
            // One realm can run ahead by itself. Several take turns, so that each sees the others' messages in time.
            let next_stop = if self.realms.len() > 1 { self.next_due() } else { self.agenda.next_due() };
            let is_far = end.min(next_stop) - self.now > UNATTENDED_TIME && self.network.server.has_files_left();
            let must_look_first = is_stirred && (self.realms.len() > 1 || is_far);
            let until = if must_look_first { self.now } else { end.min(next_stop).max(self.now) };
            let until = self.pace(until);
            self.run_realms(until, draws && until >= end)?;
            let traffic = &self.network.traffic;
            let is_quiet = !self.agenda.is_stirred
                && self.agenda.new.is_empty()
                && !traffic.is_busy()
                && !traffic.expects_navigation;
            if is_quiet && until >= end && self.now >= end && self.agenda.next_due() > self.now {
                break;
            }
        }
        self.cursor = end.max(self.now);
        Ok(())
    }

    /// For someone who watches, goes a frame at a time and takes as long.
    fn pace(&self, until: Millis) -> Millis {
        if !self.plan.manner.is_paced {
            return until;
        }
        let until = until.min(self.now + FORCED_TICK);
        std::thread::sleep(Duration::from_secs_f64((until - self.now) / 1000.0));
        until
    }

    fn run_realms(&mut self, until: Millis, draws: bool) -> Result<()> {
        let ids: Vec<_> = self.realms.iter().map(|realm| (realm.id.clone(), realm.is_top)).collect();
        if ids.is_empty() {
            self.now = until;
        }
        for (id, is_top) in ids {
            let is_attended = self.network.server.has_files_left();
            let order =
                json!({ "from": self.now, "until": until, "draws": draws && is_top, "isAttended": is_attended });
            let Some(ran) = self.ask::<Ran>(&id, "run", &order)? else {
                self.agenda.stir();
                continue;
            };
            self.now = self.now.max(ran.now);
            self.network.blocking = None;
            self.outcome.events += ran.timers;
            self.aftermath().add(ran.aftermath);
            self.agenda.is_stirred |= ran.stirred;
            if let Some(realm) = self.realms.iter_mut().find(|realm| realm.id == id) {
                realm.next_due = ran.next_due;
            }
        }
        Ok(())
    }

    fn deliver(&mut self) -> Result<()> {
        match self.agenda.timed.pop_first() {
            Some((_, Delivery::Response(paused))) => self.release(paused, None),
            Some((_, Delivery::Socket { realm, socket, event })) => {
                let order = json!({ "now": self.now, "socket": socket, "event": event });
                if self.ask::<IgnoredAny>(&realm, "deliver", &order)?.is_some() {
                    self.outcome.events += 1;
                    self.agenda.stir();
                }
            }
            None => {}
        }
        Ok(())
    }
}
