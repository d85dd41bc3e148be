/** The files: a log for each shard, which in a cluster is Infinispan's store. */
package org.locsip.store.disk;
