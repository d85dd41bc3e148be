package org.locsip.store.format;

import static org.locsip.store.format.Format.COMMON_TEXT;
import static org.locsip.store.format.Format.INSTANT;
import static org.locsip.store.format.Format.TEXT;
import static org.locsip.store.format.Format.anyOf;
import static org.locsip.store.format.Format.message;
import static org.locsip.store.format.Format.oneOf;
import static org.locsip.store.format.LocationFormats.USER;
import static org.locsip.store.format.SubscriptionFormats.DIALOG;
import static org.locsip.store.format.SubscriptionFormats.WATCHER;

import java.util.List;
import java.util.Set;
import org.locsip.location.identity.DocumentId;
import org.locsip.notifier.xcapdiff.DiffSubscription;
import org.locsip.notifier.xcapdiff.SelectedResource;
import org.locsip.notifier.xcapdiff.SelectedResource.Kind;
import org.locsip.notifier.xcapdiff.Selection;

/** The record of a subscription to changes in documents. */
final class DiffFormats {

  private static final Format<DocumentId> DOCUMENT_ID =
      message(
          (it, out) -> out.put(1, it.auid()).put(2, USER, it.owner()).put(3, it.name()),
          in -> new DocumentId(in.get(1, COMMON_TEXT), in.get(2, USER), in.get(3, COMMON_TEXT)));

  private static final Format<Selection.Collection> COLLECTION =
      message(
          (it, out) -> out.put(1, it.auid()).put(2, USER, it.owner()),
          in -> new Selection.Collection(in.find(1, COMMON_TEXT), in.get(2, USER)));

  private static final Format<Selection.Document> DOCUMENT =
      message(
          (it, out) -> out.put(1, it.sel()).put(2, DOCUMENT_ID, it.document()),
          in -> new Selection.Document(in.text(1), in.get(2, DOCUMENT_ID)));

  private static final Format<Selection.Component> COMPONENT =
      message(
          (it, out) ->
              out.put(1, it.sel())
                  .put(2, DOCUMENT_ID, it.document())
                  .put(3, it.nodeSelector())
                  .put(4, it.bindings()),
          in ->
              new Selection.Component(
                  in.text(1), in.get(2, DOCUMENT_ID), in.text(3), in.find(4, TEXT)));

  private static final Format<Selection> SELECTION =
      anyOf(
          Selection.class,
          new Type<>(1, Selection.Collection.class, COLLECTION),
          new Type<>(2, Selection.Document.class, DOCUMENT),
          new Type<>(3, Selection.Component.class, COMPONENT));

  private static final Format<Kind> KIND = oneOf(Kind.DOCUMENT, Kind.ELEMENT, Kind.ATTRIBUTE);

  private static final Format<SelectedResource.Name> NAME =
      message(
          (it, out) -> out.put(1, KIND, it.kind()).put(2, it.sel()),
          in -> new SelectedResource.Name(in.get(1, KIND), in.text(2)));

  private static final Format<DiffSubscription> DIFF_SUBSCRIPTION =
      message(
          (it, out) ->
              out.put(1, DIALOG, it.dialog())
                  .put(2, WATCHER, it.watcher())
                  .putAll(3, SELECTION, it.selections())
                  .put(4, INSTANT, it.expires())
                  .put(5, it.suppressIfMatch())
                  .putMap(6, NAME, TEXT, it.delivered())
                  .putMap(7, NAME, TEXT, it.offered())
                  .put(8, it.owesFullState()),
          in ->
              new DiffSubscription(
                  in.get(1, DIALOG),
                  in.get(2, WATCHER),
                  Set.copyOf(in.all(3, SELECTION)),
                  in.get(4, INSTANT),
                  in.find(5, TEXT),
                  in.map(6, NAME, TEXT),
                  in.map(7, NAME, TEXT),
                  in.flag(8)));

  static final List<Type<?>> TYPES =
      List.of(new Type<>(30, DiffSubscription.class, DIFF_SUBSCRIPTION));

  private DiffFormats() {}
}
