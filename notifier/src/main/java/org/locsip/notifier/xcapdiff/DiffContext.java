package org.locsip.notifier.xcapdiff;

import java.net.URI;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.locsip.loadcontrol.MemoryBudget;
import org.locsip.notifier.event.NotificationSink;
import org.locsip.notifier.model.EndCause;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.runtime.Scheduler;
import org.locsip.notifier.runtime.Store;
import org.locsip.policy.Watcher;

/**
 * All that the notifier of documents needs from outside.
 *
 * @param xcapRoot where subscribers reach the XDMS, with its last slash
 * @param entityTags makes a SIP entity tag of some content
 * @param onEnded learns of each subscription that the server ends
 */
public record DiffContext(
    URI xcapRoot,
    Function<List<Part>, String> entityTags,
    Scheduler scheduler,
    Store store,
    MemoryBudget memory,
    DocumentReader reader,
    NotificationSink sink,
    BiConsumer<Watcher, EndCause> onEnded) {}
