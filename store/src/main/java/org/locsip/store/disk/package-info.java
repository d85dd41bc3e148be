/** The files under Infinispan: a log for each shard. */
package org.locsip.store.disk;
