/** The files: all shards in one RocksDB database, which in a cluster is Infinispan's store. */
package org.locsip.store.disk;
