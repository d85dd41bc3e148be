package org.locsip.store.format;

import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.LocationFormats.USER;

import java.util.List;
import org.locsip.notifier.model.Dereference;
import org.locsip.notifier.model.LocationUri;
import org.locsip.notifier.model.Requester;
import org.locsip.notifier.model.Requester.Kind;

/** Location URIs, and what a dialog keeps of one. */
final class LocationUriFormats {
  private static final Format<Kind> KIND = oneOf(Kind.APPLICATION, Kind.ACCOUNT, Kind.EMERGENCY);

  private static final Format<Requester> REQUESTER =
      message(
          (it, out) ->
              out.put(1, KIND, it.kind())
                  .put(2, it.name())
                  .put(3, it.version())
                  .put(4, USER, it.watcher()),
          in ->
              new Requester(
                  in.get(1, KIND),
                  in.get(2, COMMON_TEXT),
                  in.get(3, COMMON_TEXT),
                  in.get(4, USER)));

  static final Format<LocationUri> LOCATION_URI =
      message(
          (it, out) ->
              out.put(1, it.hash())
                  .put(2, USER, it.target())
                  .put(3, REQUESTER, it.requester())
                  .put(4, INSTANT, it.expires()),
          in ->
              new LocationUri(
                  in.text(1), in.get(2, USER), in.get(3, REQUESTER), in.get(4, INSTANT)));

  static final Format<Dereference> DEREFERENCE =
      message(
          (it, out) ->
              out.put(1, REQUESTER, it.requester())
                  .put(2, INSTANT, it.expires())
                  .put(3, it.certified())
                  .put(4, it.fromTrustedPeer()),
          in -> new Dereference(in.get(1, REQUESTER), in.get(2, INSTANT), in.flag(3), in.flag(4)));

  static final List<Type<?>> TYPES = List.of(new Type<>(32, LocationUri.class, LOCATION_URI));

  private LocationUriFormats() {}
}
