import System.Environment (getArgs)

safe :: Integer -> Integer -> [Integer] -> Bool
safe _ _ [] = True
safe column distance (other : above) =
  other /= column && other + distance /= column && column + distance /= other
    && safe column (distance + 1) above

solutions :: Integer -> Integer -> [Integer] -> Integer -> Integer
solutions _ 0 _ _ = 1
solutions size left placed column
  | column == size = 0
  | otherwise = solutions size left placed (column + 1) + below
  where below = if safe column 1 placed then solutions size (left - 1) (column : placed) 0 else 0

main :: IO ()
main = do
  size <- read . head <$> getArgs
  print (solutions size size [] 0)
