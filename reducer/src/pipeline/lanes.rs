//! Runs replays side by side. Each lane is a thread with a browser of its own, which starts with its first replay.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};

use jstrace_replayer::{ChromeOptions, Replayer};
use jstrace_trace::Trace;

type Job<'a> = Box<dyn FnOnce(&mut Replayer<'a>) + Send + 'a>;

pub(crate) struct Lanes<'a> {
    lanes: Vec<Lane<'a>>,
}

struct Lane<'a> {
    jobs: Sender<Job<'a>>,
    /// How many jobs it has yet to finish.
    load: Arc<AtomicUsize>,
}

/// Work that has been begun. Dropping it ends its replay early.
pub(crate) struct Pending<T> {
    result: Receiver<T>,
    is_needless: Arc<AtomicBool>,
}

/// Every browser has gone when this returns.
pub(crate) fn with_lanes<'a, T>(trace: &'a Trace, chrome: &ChromeOptions, work: impl FnOnce(Lanes<'a>) -> T) -> T {
    let make_replayer = &Replayer::factory(trace, chrome.clone());
    std::thread::scope(|scope| {
        let open_lane = |_| {
            let (jobs, received) = mpsc::channel::<Job>();
            scope.spawn(move || {
                let mut replayer = make_replayer();
                for job in received {
                    job(&mut replayer);
                }
            });
            Lane { jobs, load: Arc::default() }
        };
        work(Lanes { lanes: (0..chrome.jobs.max(1)).map(open_lane).collect() })
    })
}

impl<'a> Lanes<'a> {
    pub(crate) fn count(&self) -> usize {
        self.lanes.len()
    }

    /// Takes the first of the least busy lanes, so that no browser is started without need.
    pub(crate) fn start<T: Send + 'a>(&self, work: impl FnOnce(&mut Replayer<'a>) -> T + Send + 'a) -> Pending<T> {
        let lane = self.lanes.iter().min_by_key(|lane| lane.load.load(Ordering::SeqCst)).expect("there is a lane");
        let ((sender, result), is_needless) = (mpsc::channel(), Arc::<AtomicBool>::default());
        let (load, flag) = (lane.load.clone(), is_needless.clone());
        load.fetch_add(1, Ordering::SeqCst);
        drop(lane.jobs.send(Box::new(move |replayer| {
            let value = (!flag.load(Ordering::Relaxed)).then(|| {
                replayer.hooks.is_needless = flag;
                work(replayer)
            });
            load.fetch_sub(1, Ordering::SeqCst);
            drop(value.map(|value| sender.send(value)));
        })));
        Pending { result, is_needless }
    }
}

impl<T> Pending<T> {
    pub(crate) fn wait(self) -> T {
        self.result.recv().expect("a lane ends only by a panic, which has been printed")
    }
}

impl<T> Drop for Pending<T> {
    fn drop(&mut self) {
        self.is_needless.store(true, Ordering::Relaxed);
    }
}
