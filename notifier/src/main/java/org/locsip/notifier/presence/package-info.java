/**
 * Subscriptions to one Target (LOCSIP 5.2.1). {@code NotificationPipeline} is the way of a location
 * to a watcher.
 */
package org.locsip.notifier.presence;
