/**
 * Several nodes on one distributed cache. JGroups keeps the membership. Infinispan assigns each
 * shard to two nodes, copies it, and detects partitions. This package adds two things: only one
 * node at a time serves a shard ({@link org.locsip.store.cluster.Lease}), and a cluster can restart
 * from its disks ({@link org.locsip.store.cluster.Recovery}). Start reading at {@link
 * org.locsip.store.cluster.ClusterNode}.
 */
package org.locsip.store.cluster;
