"""Life-test data, validated once and immutable."""
