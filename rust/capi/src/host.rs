//! The caller's callbacks, as the host of a job.

use std::ffi::{CString, c_char, c_int, c_void};

use hugegrp_arith::runtime::{Host, Progress};

/// `hugegrp_host` in the header.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Callbacks {
    pub context: *mut c_void,
    pub interrupted: Option<unsafe extern "C" fn(*mut c_void) -> c_int>,
    pub progress: Option<unsafe extern "C" fn(*mut c_void, f64, *const c_char)>,
    pub note: Option<unsafe extern "C" fn(*mut c_void, *const c_char)>,
}

// SAFETY: a job calls its host back only on the thread that started it.
unsafe impl Send for Callbacks {}
// SAFETY: as for `Send`.
unsafe impl Sync for Callbacks {}

impl Host for Callbacks {
    fn interrupted(&self) -> bool {
        // SAFETY: the callback and its context outlive the call that they were given to.
        self.interrupted.is_some_and(|interrupted| unsafe { interrupted(self.context) } != 0)
    }

    fn progress(&self, progress: &Progress) {
        if let (Some(show), Ok(line)) = (self.progress, CString::new(progress.to_string())) {
            // SAFETY: as in `interrupted`.
            unsafe { show(self.context, progress.seconds_in_job, line.as_ptr()) };
        }
    }

    fn wants_notes(&self) -> bool {
        self.note.is_some()
    }

    fn note(&self, line: &str) {
        if let (Some(note), Ok(line)) = (self.note, CString::new(line)) {
            // SAFETY: as in `interrupted`.
            unsafe { note(self.context, line.as_ptr()) };
        }
    }
}
