/**
 * Subscriptions to changes in users' XCAP documents (RFC 5875), in the no-patching mode. {@link
 * org.locsip.notifier.xcapdiff.DiffNotifier} is the way in.
 *
 * <p>The news of a change only says that it is time to look. Each NOTIFY is the difference between
 * a fresh reading and what the subscriber was last sent, so the order of the news does not matter.
 */
package org.locsip.notifier.xcapdiff;
