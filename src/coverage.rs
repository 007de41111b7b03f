//! Labels on paths of the code, so that a property can require cases that reach them.

/// Notes that the present case of a property has reached the path with this label.
///
/// Without the feature `laws` it does nothing.
#[cfg(not(feature = "laws"))]
pub fn reached(_label: &'static str) {}

#[cfg(feature = "laws")]
pub use recording::{reached, take};

#[cfg(feature = "laws")]
mod recording {
    use std::cell::RefCell;
    use std::collections::BTreeSet;

    thread_local! {
        static REACHED: RefCell<BTreeSet<&'static str>> = RefCell::default();
    }

    /// Notes that the present case has reached the path with this label. See
    /// [`Cases::reaching`](crate::laws::Cases::reaching).
    pub fn reached(label: &'static str) {
        REACHED.with_borrow_mut(|labels| labels.insert(label));
    }

    /// The labels that this thread has reached since the last call.
    pub fn take() -> BTreeSet<&'static str> {
        REACHED.take()
    }
}
