//! Stops work at a given time, or when the user does.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use jstrace_replayer::ChromeOptions;

const LOOK_INTERVAL: Duration = Duration::from_millis(25);

/// The same options, with an interrupt of their own. It is set once, since a reduction clears it to verify its result.
pub(crate) fn until(chrome: &ChromeOptions, deadline: Instant) -> ChromeOptions {
    let (by_user, own) = (chrome.interrupt.clone(), Arc::new(AtomicBool::new(false)));
    let watched: Weak<AtomicBool> = Arc::downgrade(&own);
    std::thread::spawn(move || {
        while let Some(own) = watched.upgrade() {
            if by_user.load(Ordering::Relaxed) || Instant::now() >= deadline {
                return own.store(true, Ordering::Relaxed);
            }
            std::thread::sleep(LOOK_INTERVAL);
        }
    });
    ChromeOptions { interrupt: own, ..chrome.clone() }
}
