"""What the searches share: ground states, nodes, queues and novelty."""
