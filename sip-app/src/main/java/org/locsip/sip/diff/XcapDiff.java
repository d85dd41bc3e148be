package org.locsip.sip.diff;

import java.net.URI;
import java.util.List;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.xcapdiff.DiffContext;
import org.locsip.notifier.xcapdiff.DiffNotifier;
import org.locsip.settings.Settings;
import org.locsip.xcap.Xdms;

/**
 * The xcap-diff event package, put together for the built-in XDMS.
 *
 * @param reader to be closed when the server stops
 */
public record XcapDiff(DiffNotifier notifier, DiffSubscribeHandler handler, AutoCloseable reader) {
  public static XcapDiff start(Settings settings, SafeXml xml, Xdms xdms, NotifierContext context) {
    URI root = URI.create(xdms.publicRoot().toString().replaceFirst("/*$", "/"));
    XdmsReader reader =
        new XdmsReader(xdms, settings.users(), settings.get(Settings.LIMIT_XCAP_DOCUMENT));
    DiffNotifier notifier =
        new DiffNotifier(
            new DiffContext(
                root,
                context.keys()::entityTag,
                context.scheduler(),
                context.store(),
                context.memory(),
                reader,
                context.dialogSink(false),
                // A user can subscribe only to their own documents.
                (user, cause) -> context.ended(user.identities().iterator().next(), user, cause)));
    List<URI> roots = List.of(root, xdms.root());
    return new XcapDiff(notifier, new DiffSubscribeHandler(settings, xml, notifier, roots), reader);
  }
}
