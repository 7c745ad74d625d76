# Converted from the PowerCenter mapping m_stg_products
from pyspark.sql.functions import *
from pyspark.sql.types import *

# Processing node SQ_Shortcut_to_PRODUCTS, type SOURCE 
# COLUMN COUNT: 4

SQ_Shortcut_to_PRODUCTS = spark.table('raw.PRODUCTS')

# Processing node EXP_CLEAN, type EXPRESSION 
# COLUMN COUNT: 4

EXP_CLEAN = SQ_Shortcut_to_PRODUCTS.select(
	SQ_Shortcut_to_PRODUCTS.PRODUCT_ID.alias('PRODUCT_ID'),
	SQ_Shortcut_to_PRODUCTS.PRODUCT_NAME.alias('PRODUCT_NAME'),
	regexp_replace(SQ_Shortcut_to_PRODUCTS.SKU, '.', '-').alias('ITEM_CODE'),
	SQ_Shortcut_to_PRODUCTS.WEIGHT.cast(IntegerType()).alias('WEIGHT_KG')
)

# Processing node Shortcut_to_STG_PRODUCTS, type TARGET 
# COLUMN COUNT: 4

EXP_CLEAN.write.mode('overwrite').saveAsTable('refine.STG_PRODUCTS')
