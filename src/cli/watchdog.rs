//! The time limit on work that the solver's own limit cannot interrupt, such as reading C.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crate::arithmetic::smt;

use super::output;
use super::status::Status;

/// Time for an analysis whose solver was stopped at the limit to say so itself.
const GRACE: Duration = Duration::from_millis(250);

/// What to print at the limit; nothing once the work is done.
type LastWords = Mutex<Option<String>>;

/// Ends the process soon after the time limit, unless it has been dropped by then.
pub struct Watchdog(Arc<LastWords>);

impl Watchdog {
    /// Starts the clock.
    pub fn start(limit: Option<Duration>) -> Watchdog {
        let last_words = Arc::new(Mutex::new(Some(String::new())));
        if let Some(limit) = limit {
            let last_words = Arc::clone(&last_words);
            thread::spawn(move || {
                thread::sleep(limit + GRACE);
                if let Some(text) = &*lock(&last_words) {
                    output::complain(smt::Error::TimeLimit(limit));
                    let _ = output::print(text);
                    std::process::exit(Status::Failure as i32);
                }
            });
        }
        Watchdog(last_words)
    }

    /// Sets what standard output gets if time runs out.
    pub fn set_last_words(&self, text: String) {
        *lock(&self.0) = Some(text);
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        *lock(&self.0) = None;
    }
}

fn lock(last_words: &LastWords) -> MutexGuard<'_, Option<String>> {
    last_words.lock().unwrap_or_else(PoisonError::into_inner)
}
