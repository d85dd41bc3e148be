package org.locsip.notifier.model;

import java.util.Set;

/** Why a NOTIFY is sent, other than for a filter's trigger. Watchers read these words. */
public final class Reason {
  /** It answers a SUBSCRIBE. */
  public static final String SUBSCRIBE = "subscribe";

  /** The document has changed, or shows a location for the first time. */
  public static final String UPDATE = "update";

  /** A fix meets the QoS, which the answer to the SUBSCRIBE did not. */
  public static final String QOS = "qos";

  /** The minimum rate calls for it. */
  public static final String PERIODIC = "periodic";

  /** It is the last. */
  public static final String END = "end";

  private static final Set<String> ALL = Set.of(SUBSCRIBE, UPDATE, QOS, PERIODIC, END);

  private Reason() {}

  /** Any other word is a filter's, and says by itself where the Target has been. */
  public static boolean isTrigger(String reason) {
    return !ALL.contains(reason);
  }
}
