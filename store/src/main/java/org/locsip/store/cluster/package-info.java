/**
 * Several nodes on one distributed cache. JGroups says who is a member; Infinispan says who owns a
 * shard, copies it, and notices a partition. This package adds what a cache does not need: that one
 * node at a time acts on a shard, and that a cluster can start again from its disks.
 */
package org.locsip.store.cluster;
