/**
 * The window's `UV_THREADPOOL_SIZE`. Node has four I/O threads unless told otherwise, and a stalled share holds on to
 * one or two for each of its tabs.
 */
export const IO_THREADS = '16';
