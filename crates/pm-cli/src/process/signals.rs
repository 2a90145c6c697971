//! Leaves no temporary file behind when the run is stopped by a signal.

/// Where no thread can be started, the signals keep their default actions.
#[cfg(unix)]
pub fn clean_up_when_stopped() {
    use libc::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};

    let (ready, is_ready) = std::sync::mpsc::channel::<()>();
    let watch = move || {
        let stopping = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ];
        let signals =
            signal_hook::iterator::Signals::new(stopping.into_iter().filter(|&signal| !is_ignored(signal)));
        drop(ready);
        // With SIGXFSZ caught, a write past the limit on file sizes fails like any other.
        if let Some(signal) =
            signals.ok().and_then(|mut signals| signals.forever().find(|&signal| signal != SIGXFSZ))
        {
            pm_io::write::abandon_unfinished_files();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    let _ = std::thread::Builder::new().spawn(watch);
    // This returns once the handlers are in place, or the closure has been dropped.
    let _ = is_ready.recv();
}

/// Whether the parent, such as `nohup`, has set the signal to be ignored.
#[cfg(unix)]
#[expect(unsafe_code, reason = "neither std nor signal-hook can ask for the action of a signal")]
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with a null new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
pub fn clean_up_when_stopped() {}
