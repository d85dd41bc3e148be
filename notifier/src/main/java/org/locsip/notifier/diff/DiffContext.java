package org.locsip.notifier.diff;

import java.net.URI;
import java.util.List;
import java.util.function.Function;
import org.locsip.notifier.dialog.NotifySender;
import org.locsip.notifier.dialog.Part;
import org.locsip.notifier.state.Store;
import org.locsip.notifier.time.Scheduler;

/**
 * All that the notifier of documents needs from outside.
 *
 * @param xcapRoot where subscribers reach the XDMS, with its last slash
 * @param entityTags makes a SIP entity tag of some content
 */
public record DiffContext(
    URI xcapRoot,
    Function<List<Part>, String> entityTags,
    Scheduler scheduler,
    Store store,
    DiffSource source,
    NotifySender sender) {}
