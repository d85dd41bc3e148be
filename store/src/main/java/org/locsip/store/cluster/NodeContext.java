package org.locsip.store.cluster;

import java.util.concurrent.Executor;
import org.locsip.store.Codec;

/**
 * What a node keeps from one {@link Membership} to the next.
 *
 * @param writer the thread on which writes begin, since one may touch the disk
 * @param shards how many there are
 */
record NodeContext(
    Peers peers,
    SharedSecret secret,
    LeaseGrants grants,
    Codec codec,
    Time time,
    Executor writer,
    int shards) {}
