package org.locsip.notifier.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is needed to send a subscription's NOTIFYs, as header text.
 *
 * @param local the From of a NOTIFY, with its tag
 * @param remote its To
 * @param event the Event header: the package, and its {@code id} if the subscriber gave one
 * @param priority the Priority header to echo (LOCSIP 5.2.1.7)
 * @param chargingVector the P-Charging-Vector of the SUBSCRIBE that made it
 * @param remoteSequence the CSeq of the last SUBSCRIBE
 * @param reservedSequence no NOTIFY has had a higher CSeq. It is raised a block at a time, so the
 *     record need not be stored for each one.
 * @param takesGrantTags whether the subscriber is a server that holds states for the watcher, and
 *     must learn when the watcher's grant changes
 * @param servedUser null if that is the Target or the list, as the SUBSCRIBE named it
 * @param dereference null unless the SUBSCRIBE was to a location URI
 */
public record Dialog(
    DialogId id,
    String local,
    String remote,
    String remoteTarget,
    List<String> routeSet,
    String event,
    @Nullable String priority,
    @Nullable String chargingVector,
    long remoteSequence,
    long reservedSequence,
    boolean takesGrantTags,
    @Nullable ServedUser servedUser,
    @Nullable Dereference dereference) {

  private static final int BLOCK = 1_000;

  private static final String FEED = "feed";
  private static final String TAG = ";tag=";

  /** But for their tags, most dialogs have the same text as many others, and share one copy. */
  public Dialog {
    local = withoutTag(local, id.localTag());
    remote = withoutTag(remote, id.remoteTag());
    remoteTarget = remoteTarget.intern();
    routeSet =
        routeSet.isEmpty()
            ? List.of()
            : List.copyOf(routeSet.stream().map(String::intern).toList());
  }

  /** A watcher's own dialog. */
  public Dialog(
      DialogId id,
      String local,
      String remote,
      String remoteTarget,
      List<String> routeSet,
      String event,
      @Nullable String priority,
      @Nullable String chargingVector,
      long remoteSequence,
      long reservedSequence) {
    this(
        id,
        local,
        remote,
        remoteTarget,
        routeSet,
        event,
        priority,
        chargingVector,
        remoteSequence,
        reservedSequence,
        false,
        null,
        null);
  }

  /** An application's subscription has only an id, and no headers. */
  public static Dialog ofFeed(DialogId id) {
    return new Dialog(id, "", "", "", List.of(), FEED, null, null, 0, 0);
  }

  /** The same for a one-time request in an emergency. */
  public static Dialog ofEmergencyRequest(DialogId id) {
    return new Dialog(id, "", "", "", List.of(), FEED, "emergency", null, 0, 0);
  }

  public boolean isOfFeed() {
    return event.equals(FEED);
  }

  private static String withoutTag(String header, String tag) {
    int cut = header.length() - tag.length();
    boolean endsWithIt = header.endsWith(tag) && header.startsWith(TAG, cut - TAG.length());
    return endsWithIt ? header.substring(0, cut).intern() : header;
  }

  @Override
  public String local() {
    return local.endsWith(TAG) ? local + id.localTag() : local;
  }

  @Override
  public String remote() {
    return remote.endsWith(TAG) ? remote + id.remoteTag() : remote;
  }

  public boolean isEmergency() {
    return "emergency".equalsIgnoreCase(priority);
  }

  /** After a refresh, which may bring a new Contact (RFC 6665 4.1.2.2). */
  public Dialog refreshed(long sequence, @Nullable String contact) {
    return with(
        contact == null ? remoteTarget : contact, sequence, reservedSequence, takesGrantTags);
  }

  public Dialog takingGrantTags() {
    return with(remoteTarget, remoteSequence, reservedSequence, true);
  }

  /** This dialog, with room for a NOTIFY of that CSeq. */
  public Dialog reserving(long sequence) {
    return sequence <= reservedSequence
        ? this
        : with(remoteTarget, remoteSequence, sequence + BLOCK, takesGrantTags);
  }

  private Dialog with(String target, long received, long reserved, boolean tags) {
    return new Dialog(
        id,
        local,
        remote,
        target,
        routeSet,
        event,
        priority,
        chargingVector,
        received,
        reserved,
        tags,
        servedUser,
        dereference);
  }

  public Dialog serving(@Nullable ServedUser user) {
    return new Dialog(
        id,
        local,
        remote,
        remoteTarget,
        routeSet,
        event,
        priority,
        chargingVector,
        remoteSequence,
        reservedSequence,
        takesGrantTags,
        user,
        dereference);
  }

  /** The same dialog, as made through a location URI, and with another From for its NOTIFYs. */
  public Dialog through(Dereference uri, String from) {
    return new Dialog(
        id,
        from,
        remote,
        remoteTarget,
        routeSet,
        event,
        priority,
        chargingVector,
        remoteSequence,
        reservedSequence,
        takesGrantTags,
        servedUser,
        uri);
  }
}
