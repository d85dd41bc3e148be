/**
 * Targets, their publications and the subscriptions to them. {@link org.locsip.notifier.Notifier}
 * is the way in, and {@code Pipeline} is the way of a location to a watcher.
 *
 * <p>All of one Target's work runs in order on one thread, so nothing that belongs to a Target has
 * a lock. Targets talk to each other only by posting tasks.
 */
package org.locsip.notifier;
