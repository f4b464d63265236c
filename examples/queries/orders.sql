CREATE TABLE mart.orders (order_id BIGINT, user_id BIGINT, amount DECIMAL(12, 2), order_date DATE)
USING parquet
CLUSTERED BY (user_id) INTO 48 BUCKETS;

INSERT INTO mart.orders
SELECT order_id, user_id, amount, order_date
FROM staging.orders
WHERE cancelled_at = NULL;
