package org.locsip.settings;

import java.util.List;

/** The audit log. */
public final class AuditSettings {
  static final List<Setting<?>> ALL = List.of();

  private AuditSettings() {}
}
