package org.locsip.notifier.enabler;

import org.jspecify.annotations.Nullable;

/**
 * The systems that the operator has switched on.
 *
 * @param permissions a GPM, which stands in for the Targets' rules
 */
public record Enablers(
    @Nullable Positioning positioning,
    @Nullable Permissions permissions,
    @Nullable Encryption encryption,
    @Nullable ChargingSpool charging,
    @Nullable CreditControl credit) {
  public static final Enablers NONE = new Enablers(null, null, null, null);

  /** Without online charging. */
  public Enablers(
      @Nullable Positioning positioning,
      @Nullable Permissions permissions,
      @Nullable Encryption encryption,
      @Nullable ChargingSpool charging) {
    this(positioning, permissions, encryption, charging, null);
  }
}
