package org.locsip.notifier.enabler;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import org.locsip.location.Fix;
import org.locsip.location.identity.UserId;
import org.locsip.qos.Qos;

/** A system that can locate a Target on request. */
public interface Positioning {
  /** Gives nothing where there is no location to be had, for whatever reason. */
  CompletionStage<Optional<Fix>> locate(UserId target, Qos qos, boolean emergency);

  /** How often to ask while a subscription needs fixes that nobody publishes. */
  Duration pollInterval();
}
