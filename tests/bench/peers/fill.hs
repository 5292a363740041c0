import Data.Array.ST (newArray, runSTArray, writeArray)
import Data.Array ((!))
import System.Environment (getArgs)

main :: IO ()
main = do
  size <- read . head <$> getArgs :: IO Integer
  let table = runSTArray $ do
        row <- newArray (0, size - 1) 100
        mapM_ (\i -> writeArray row i (3 * i)) [0 .. size - 1]
        return row
  print (table ! (size - 1))
