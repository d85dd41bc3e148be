/** Threads, timers, storage and messages between nodes. Nothing here knows what a Target is. */
package org.locsip.notifier.runtime;
