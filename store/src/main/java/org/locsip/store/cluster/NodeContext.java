package org.locsip.store.cluster;

import java.time.Clock;
import java.util.concurrent.Executor;
import org.locsip.store.Codec;
import org.locsip.store.disk.StoreFolder;

/**
 * What a node keeps from one {@link Membership} to the next.
 *
 * @param writer the thread on which writes begin, since one may touch the disk
 */
record NodeContext(
    Peers peers,
    StoreFolder folder,
    SharedSecret secret,
    LeaseGrants grants,
    Codec codec,
    Clock clock,
    Executor writer) {}
