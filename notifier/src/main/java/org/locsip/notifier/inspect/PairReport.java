package org.locsip.notifier.inspect;

import org.jspecify.annotations.Nullable;
import org.locsip.location.identity.UserId;
import org.locsip.notifier.model.Message;
import org.locsip.notifier.model.PairHold;

/**
 * A Target's other URI. Both components are null if it has none.
 *
 * @param hold the one that lasts longest
 */
public record PairReport(@Nullable UserId alias, @Nullable PairHold hold) implements Message {}
