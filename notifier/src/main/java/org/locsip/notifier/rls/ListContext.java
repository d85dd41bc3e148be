package org.locsip.notifier.rls;

import java.util.List;
import org.locsip.location.xml.SafeXml;
import org.locsip.notifier.backend.BackEnds;
import org.locsip.notifier.model.Part;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.targets.NotifierContext;

/** What all the lists of a node share. */
record ListContext(
    NotifierContext notifier,
    ListPolicy policy,
    LocalTargets localTargets,
    BackEnds backEnds,
    ListFetcher fetcher,
    SafeXml xml,
    RetryingStore store) {
  String entityTag(List<Part> body) {
    return notifier.keys().entityTag(body);
  }
}
