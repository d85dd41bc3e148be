package org.locsip.notifier.dialog;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.locsip.notifier.model.Dialog;
import org.locsip.notifier.model.Part;

/**
 * A NOTIFY to send.
 *
 * @param state the Subscription-State header
 * @param reason why it is sent, and the Target's side of each region
 * @param event its number, and the crossings that it reports
 * @param body nothing, one document, or a document and the objects that it refers to
 * @param grantTag for another server: changes whenever the watcher's grant does
 */
public record Notify(
    Dialog dialog,
    long sequence,
    String state,
    @Nullable String entityTag,
    @Nullable String reason,
    @Nullable String event,
    List<Part> body,
    boolean ofList,
    @Nullable String grantTag) {

  /** The same NOTIFY, to another remote target of its dialog. */
  public Notify in(Dialog changed) {
    return new Notify(changed, sequence, state, entityTag, reason, event, body, ofList, grantTag);
  }
}
