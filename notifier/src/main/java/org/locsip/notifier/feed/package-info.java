/**
 * Feeds: an application's subscriptions to many Targets, whose events are read with a cursor or
 * posted to a webhook. They are asked for with a {@link org.locsip.notifier.model.FeedMessage}.
 *
 * <p>Each Target is a <em>member</em>, with an ordinary subscription at that Target, so rules, QoS,
 * filter and rate apply as for any watcher. A member hands its events to the feed's {@code
 * FeedLog}, which holds a bounded number. While that is full, they wait at their Targets.
 *
 * <p>A feed decides nothing about privacy. Each time an event is about to leave, its Target is
 * asked whether the present rules still grant it. It gets its id only then, so one that is taken
 * back leaves no trace.
 */
package org.locsip.notifier.feed;
