package org.locsip.notifier;

import java.util.function.Consumer;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.time.Scheduler;

/** All that the notifier is given from outside. */
public record Surroundings(
    OperatorPolicy policy,
    Keys keys,
    Scheduler scheduler,
    Store store,
    RuleSource rules,
    NotifySender sender,
    Consumer<Admission> audit) {}
