package org.locsip.notifier.feed;

import java.time.Duration;
import org.locsip.notifier.rls.ListFetcher;
import org.locsip.notifier.rls.ListPolicy;
import org.locsip.notifier.runtime.RetryingStore;
import org.locsip.notifier.targets.NotifierContext;

/** What all the feeds of a node share. */
record FeedContext(
    NotifierContext notifier,
    ListPolicy lists,
    Duration retention,
    ListFetcher fetcher,
    RetryingStore store,
    DocumentListeners documents) {}
