package org.locsip.notifier.event;

import java.time.Duration;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Rates;

/**
 * What a subscription adds to a notification.
 *
 * @param sequence rises with each notification
 * @param timeLeft until the subscription expires
 * @param endReason why it ends, if this notification is its last
 */
public record Envelope(
    Dialog dialog, long sequence, Duration timeLeft, Rates rates, TerminationReason endReason) {}
