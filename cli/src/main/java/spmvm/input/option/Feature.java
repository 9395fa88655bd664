package spmvm.input.option;

/** What a back end has for a format. An option applies where its feature is. */
public enum Feature {
    /** The products run on the host's threads. */
    CPU_THREADS,
    /** These threads are our own team. */
    THREAD_TEAM,
    /** The team can divide the work in more than one way. */
    SCHEDULES,
    /** The kernel is ours, and no baseline. */
    OWN_KERNEL,
    /** There are several kernels to pick from. */
    VARIANTS,
    /** Trials choose the form of the loops. */
    LOOP_FORMS,
    PREFETCHING,
    /** A library can take one triangle of a symmetric matrix. */
    SYMMETRIC_MODE,
    /** It may store one triangle in place of the matrix. */
    ONE_TRIANGLE,
    /** The products run in work-groups on a device that {@code --device} selects. */
    DEVICE,
    /** It is built from the user's source, with macros. */
    MACROS,

    /** Several work-items can share a row. */
    SHARED_ROWS
}
