//! What the functions of SV-COMP and of the C library do, by name.

/// What a function without a body does.
#[derive(Clone, Copy)]
pub enum Model {
    Choice,
    Assume,
    /// Ends the run unless its argument holds.
    Assert,
    Halt,
    /// Gives its first argument.
    Identity,
    Absolute,
    Allocate {
        zeroed: bool,
    },
    /// Returns, changes none of the program's memory, and keeps no pointer.
    Harmless,
    /// Harmless, with a result from this number up to the greatest of its type.
    AtLeast(i8),
    /// Harmless if its pointers are valid.
    Reads,
    /// Harmless if the format at this position is a literal without `%n`.
    Prints(usize),
    /// Writes through the pointers from this position on.
    Scans(usize),
    Fill,
    Copy,
    /// Writes a string at its first argument, and gives that.
    WritesText,
    /// Harmless if its second argument, a buffer that the library would keep, is null.
    SetsBuffer,
    Unsupported(&'static str),
    Unknown,
}

/// Memory that `printf`, `rand` and their kin would then change.
pub const KEPT_BUFFER: &str = "a buffer that the library keeps";

/// The functions that are known by name, parted by spaces.
const MODELS: [(&str, Model); 25] = [
    (
        "__VERIFIER_assume __CPROVER_assume assume_abort_if_not",
        Model::Assume,
    ),
    ("__VERIFIER_assert assert", Model::Assert),
    (
        "abort exit _exit _Exit quick_exit __builtin_trap __builtin_unreachable __assert \
         __assert_fail __VERIFIER_error reach_error",
        Model::Halt,
    ),
    ("__builtin_expect", Model::Identity),
    ("abs labs llabs", Model::Absolute),
    ("malloc alloca", Model::Allocate { zeroed: false }),
    ("calloc", Model::Allocate { zeroed: true }),
    (
        "free putchar putc fputc fflush srand srandom clock sleep usleep __builtin_va_start \
         __builtin_va_end __builtin_va_copy isalnum isalpha isdigit \
         islower isprint ispunct isspace isupper isxdigit tolower toupper sqrt sqrtf fabs fabsf \
         pow powf exp expf log logf sin cos tan floor ceil round fmod fmin fmax \
         __builtin_bswap16 __builtin_bswap32 __builtin_bswap64 __VERIFIER_atomic_begin \
         __VERIFIER_atomic_end",
        Model::Harmless,
    ),
    (
        "rand random __builtin_popcount __builtin_popcountl __builtin_popcountll ffs",
        Model::AtLeast(0),
    ),
    ("getchar getc fgetc", Model::AtLeast(-1)),
    (
        "strlen strnlen strcmp strncmp memcmp strspn strcspn atoi atol atoll atof puts fputs \
         perror",
        Model::Reads,
    ),
    ("printf", Model::Prints(0)),
    ("fprintf", Model::Prints(1)),
    ("scanf", Model::Scans(1)),
    ("fscanf sscanf", Model::Scans(2)),
    ("memset", Model::Fill),
    ("memcpy memmove", Model::Copy),
    ("strcpy strncpy strcat strncat", Model::WritesText),
    ("setbuf setvbuf setbuffer", Model::SetsBuffer),
    (
        "fmemopen open_memstream open_wmemstream initstate setstate",
        Model::Unsupported(KEPT_BUFFER),
    ),
    (
        "setjmp _setjmp sigsetjmp __sigsetjmp longjmp _longjmp siglongjmp __longjmp_chk \
         getcontext setcontext makecontext swapcontext",
        Model::Unsupported("a non-local jump"),
    ),
    (
        "pthread_create thrd_create clone pthread_exit thrd_exit",
        Model::Unsupported("a thread"),
    ),
    (
        "signal __sysv_signal sigaction sigset raise kill alarm setitimer pause sigsuspend \
         sigwait",
        Model::Unsupported("a signal"),
    ),
    (
        "fork vfork system popen execl execle execlp execv execve execvp dlopen dlsym syscall",
        Model::Unsupported("running other code"),
    ),
    (
        "pthread_mutex_lock pthread_cond_wait pthread_barrier_wait pthread_spin_lock sem_wait \
         mtx_lock cnd_wait",
        Model::Unsupported("waiting for a thread"),
    ),
];

/// What the function of this name does.
pub fn model(function: &str) -> Model {
    let name = function.strip_prefix("__builtin_").unwrap_or(function);
    match MODELS.iter().find(|(names, _)| {
        names
            .split(' ')
            .any(|known| known == name || known == function)
    }) {
        Some((_, model)) => *model,
        None if name.starts_with("__VERIFIER_nondet_") => Model::Choice,
        None => Model::Unknown,
    }
}
