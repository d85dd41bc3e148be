package org.locsip.notifier.targets;

import org.locsip.qos.Qos;

/**
 * What a watcher wants of a positioning system.
 *
 * @param met whether the fix that it sees now is good enough
 */
public record FixDemand(Qos qos, boolean emergency, boolean met) {}
