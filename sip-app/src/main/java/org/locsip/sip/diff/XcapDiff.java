package org.locsip.sip.diff;

import java.net.URI;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.locsip.location.identity.DocumentId;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.model.Stored;
import org.locsip.notifier.runtime.ShardState;
import org.locsip.notifier.targets.NotifierContext;
import org.locsip.notifier.xcapdiff.DiffContext;
import org.locsip.notifier.xcapdiff.DiffNotifier;
import org.locsip.settings.Settings;
import org.locsip.xcap.DocumentChanged;
import org.locsip.xcap.Xdms;

/** The xcap-diff event package, put together for the built-in XDMS. */
public final class XcapDiff implements ShardState, AutoCloseable {
  private final XdmsReader reader;
  private final DiffNotifier notifier;
  private final DiffSubscribeHandler handler;

  public XcapDiff(Settings settings, SafeXml xml, Xdms xdms, NotifierContext context) {
    URI given = settings.get(Settings.XCAP_PUBLIC_ROOT).orElse(xdms.root());
    URI root = URI.create(given.toString().replaceFirst("/*$", "/"));
    reader = new XdmsReader(xdms, settings.users(), settings.get(Settings.LIMIT_XCAP_DOCUMENT));
    notifier =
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
    handler = new DiffSubscribeHandler(settings, xml, notifier, List.of(root, xdms.root()));
  }

  public DiffSubscribeHandler handler() {
    return handler;
  }

  public void documentChanged(DocumentChanged change) {
    notifier.documentChanged(new DocumentId(change.auid(), change.owner(), change.name()));
  }

  public void revalidateAll() {
    notifier.revalidateAll();
  }

  @Override
  public CompletionStage<Void> restore(int shard, List<Stored> records) {
    return notifier.restore(shard, records);
  }

  @Override
  public CompletionStage<Void> release(int shard) {
    return notifier.release(shard);
  }

  @Override
  public void close() {
    reader.close();
  }
}
