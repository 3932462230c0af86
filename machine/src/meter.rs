//! Limits, progress and cancellation.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::Stop;

/// What a run may use. Each constant of its set-up has the same limits to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most steps. A run that needs no more is never stopped.
    pub steps: Option<u64>,
    /// The most bytes. All the runs of a process together get twice as many.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { steps: None, memory: 2 << 30 }
    }
}

/// Watches runs from another thread. Its clones watch the same ones.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<Signals>);

#[derive(Default)]
struct Signals {
    cancelled: AtomicBool,
    steps: AtomicU64,
    observer: Option<Box<dyn Fn(u64) + Send + Sync + RefUnwindSafe>>,
}

impl fmt::Debug for Signals {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut fields = formatter.debug_struct("Signals");
        fields.field("cancelled", &self.cancelled).field("steps", &self.steps).finish_non_exhaustive()
    }
}

impl Monitor {
    /// A monitor for a system with no second thread to watch from. Its runs call `observer` often, with
    /// [`Monitor::steps`].
    pub fn with_observer(observer: impl Fn(u64) + Send + Sync + RefUnwindSafe + 'static) -> Monitor {
        Monitor(Arc::new(Signals { observer: Some(Box::new(observer)), ..Signals::default() }))
    }

    /// Takes over the count of a run that another monitor watches, as in another process.
    pub fn set_steps(&self, steps: u64) {
        self.0.steps.store(steps, Relaxed);
    }

    /// Stops the runs that it watches, now and from now on.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Whether it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed)
    }

    /// About how many steps its runs have taken together, their set-up included.
    pub fn steps(&self) -> u64 {
        self.0.steps.load(Relaxed)
    }
}

/// The bytes of all the runs under way, and how many there are.
static ALL_BYTES: AtomicU64 = AtomicU64::new(0);
static ALL_RUNS: AtomicU64 = AtomicU64::new(0);

/// However small a run's own limit, it does not suffer from its neighbours below this.
const LEAST_SHARED_LIMIT: u64 = 1 << 30;

/// How much a run may grow between two tests of whether the system has memory left.
const PROBE_INTERVAL: u64 = 4 << 20;
/// The most that such a test asks for. glibc reserves so much to extend the heap of a thread.
const LARGEST_PROBE: u64 = 128 << 20;

/// One run's side of its [`Monitor`] and [`Limits`].
pub(crate) struct Meter {
    pub(crate) limits: Limits,
    pub(crate) monitor: Monitor,
    steps: u64,
    bytes: u64,
    next_probe: u64,
}

impl Meter {
    pub(crate) fn new(limits: Limits, monitor: &Monitor) -> Meter {
        ALL_RUNS.fetch_add(1, Relaxed);
        Meter { limits, monitor: monitor.clone(), steps: 0, bytes: 0, next_probe: PROBE_INTERVAL }
    }

    /// Begins to count steps from 0.
    pub(crate) fn restart(&mut self) {
        self.steps = 0;
    }

    /// Publishes the steps since the last restart.
    pub(crate) fn report(&mut self, steps: u64) {
        self.monitor.0.steps.fetch_add(steps.saturating_sub(self.steps), Relaxed);
        self.steps = self.steps.max(steps);
        if let Some(observer) = &self.monitor.0.observer {
            observer(self.monitor.steps());
        }
    }

    pub(crate) fn check_cancelled(&self) -> Result<(), Stop> {
        if self.monitor.is_cancelled() { Err(Stop::Cancelled) } else { Ok(()) }
    }

    /// Stops a run of this size while the system still has memory to spare. A small allocation
    /// cannot fail without aborting the process, so a large one is tried ahead of it.
    pub(crate) fn probe(&mut self, bytes: u64) -> Result<(), Stop> {
        if bytes >= self.next_probe {
            require_spare(bytes.saturating_mul(4).min(LARGEST_PROBE))?;
            self.next_probe = bytes + PROBE_INTERVAL;
        }
        Ok(())
    }

    /// Asks to hold this many bytes in all.
    pub(crate) fn hold(&mut self, bytes: u64) -> Result<(), Stop> {
        if bytes > self.limits.memory {
            return Err(Stop::MemoryLimit(self.limits.memory));
        }
        let change = bytes.wrapping_sub(std::mem::replace(&mut self.bytes, bytes));
        let all = ALL_BYTES.fetch_add(change, Relaxed).wrapping_add(change);
        let shared = self.limits.memory.saturating_mul(2).max(LEAST_SHARED_LIMIT);
        let has_a_large_share = bytes.saturating_mul(ALL_RUNS.load(Relaxed)) >= shared;
        if all > shared && has_a_large_share { Err(Stop::SharedMemoryLimit(shared)) } else { Ok(()) }
    }
}

/// Whether the system would give so many more bytes. They are never touched, so asking is cheap.
pub(crate) fn require_spare(bytes: u64) -> Result<(), Stop> {
    // A large block would change how the allocator treats later ones.
    #[cfg(not(target_family = "wasm"))]
    let is_given = memmap2::MmapMut::map_anon(bytes.max(1) as usize).is_ok();
    #[cfg(target_family = "wasm")]
    let is_given = std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes as usize).is_ok();
    if is_given { Ok(()) } else { Err(Stop::OutOfMemory) }
}

impl Drop for Meter {
    fn drop(&mut self) {
        ALL_BYTES.fetch_sub(self.bytes, Relaxed);
        ALL_RUNS.fetch_sub(1, Relaxed);
    }
}
