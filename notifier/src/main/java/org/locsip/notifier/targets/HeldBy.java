package org.locsip.notifier.targets;

/** The step of LOCSIP 5.2.1 at which a fix stopped on its way to a watcher. */
public enum HeldBy {
  /** The watcher's view stayed as it was. */
  RULES,
  SUPPRESSION,
  QOS,
  FILTER,
  RATE
}
